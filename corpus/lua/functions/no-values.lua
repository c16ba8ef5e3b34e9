-- A function may have no value at all.
local function f() return end
local function g() end
print(f())
print((g()))
-- expect:
-- expect: nil
