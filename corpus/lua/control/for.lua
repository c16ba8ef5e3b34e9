-- The ends of a `for` run once, and its variable does not change the count.
local n = 3
for i = n, 1, -2 do n = 10 print(i) i = 0 end
-- expect: 3
-- expect: 1
