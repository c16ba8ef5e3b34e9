-- `break` leaves the innermost loop.
local a = 0
while a < 2 do
  a = a + 1
  while a < 5 do print(a) a = a + 2 break end
end
for i = 1, 3 do print(i) break end
-- expect: 1
-- expect: 1
