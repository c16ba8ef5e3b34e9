-- All values run before any is assigned.
local a, b = 1, 2
a, b = b, a
print(a)
print(b)
a, b = 3
print(b)
-- expect: 2
-- expect: 1
-- expect: nil
