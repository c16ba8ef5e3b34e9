-- `pcall` needs a value.
local function f() end
pcall(f())
-- expect error: error
