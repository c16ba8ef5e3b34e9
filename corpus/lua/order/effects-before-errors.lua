-- What the operands print comes before the error of their operator.
local function f(n) print(n) return n end
local function fails(g) print((pcall(g))) end
fails(function() return f(nil) + f(1) end)
fails(function() return f(nil) .. f(2) end)
fails(function() return f(nil) < f(3) end)
fails(function() return f(nil)[f(4)] end)
fails(function() return f(5) // f(0) end)
fails(function() return f(6) % f(0) end)
-- expect: nil
-- expect: 1
-- expect: false
-- expect: nil
-- expect: 2
-- expect: false
-- expect: nil
-- expect: 3
-- expect: false
-- expect: nil
-- expect: 4
-- expect: false
-- expect: 5
-- expect: 0
-- expect: false
-- expect: 6
-- expect: 0
-- expect: false
