-- Both values of a pair are worked out before either is stored, and a new local hides an old one only afterwards.
local a, b = 1, 2
local a, b = b, a
a, b = b + 10, a + 20
local t = {1, 2}
t[1], t[2] = t[2], t[1]
print(a) print(b) print(t[1]) print(t[2])
-- expect: 11
-- expect: 22
-- expect: 2
-- expect: 1
