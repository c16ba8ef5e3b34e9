-- Only the last call of a list keeps all its values, unless it is in brackets.
local function f() return 1, 2 end
print(f())
print((f()))
print(#{f(), f()})
print(f() + 10)
-- expect: 1	2
-- expect: 1
-- expect: 3
-- expect: 11
