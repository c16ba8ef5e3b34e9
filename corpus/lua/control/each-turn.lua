-- Each turn of a `for` has its own variable.
local f = {}
for i = 1, 2 do f[i] = function() return i end end
print(f[1]())
print(f[2]())
-- expect: 1
-- expect: 2
