-- A `for` cannot count by 0.
for i = 1, 2, 0 do end
-- expect error: error
