-- `pcall` has `true` and the values of the call, or `false` and the error.
print(pcall(function(a) return a, 2 end, 1))
print(pcall(function() error(3) end))
local a, b = pcall(function() error("a") end)
print(a)
-- expect: true	1	2
-- expect: false	3
-- expect: false
