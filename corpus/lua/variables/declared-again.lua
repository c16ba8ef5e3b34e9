-- A second `local` makes a new variable.
local a = 1
local function f() return a end
local a = 2
print(f())
-- expect: 1
