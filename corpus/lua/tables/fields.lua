-- A field has its name as a key.
local a = { x = 1, y = 2 }
a.x, a.y = a["y"], a.x
print(a.x)
print(a.y)
-- expect: 2
-- expect: 1
