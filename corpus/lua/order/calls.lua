-- The function runs before its arguments, and those before the error of a call.
local function f(n) print(n) return n end
local function g() print(1) return f end
g()(f(2), f(3))
local ok = pcall(g(), f(4))
f(nil)(f(5))
-- expect: 1
-- expect: 2
-- expect: 3
-- expect: 2
-- expect: 1
-- expect: 4
-- expect: 4
-- expect: nil
-- expect: 5
-- expect error: error
