-- The fields of a table, and the parts of an index, run from left to right.
local function f(n) print(n) return n end
local function t() print(0) return {5, 6} end
local a = {f(1), f(2)}
local b = {x = f(3), y = f(4), z = f(5)}
print(t()[f(1)] .. f("c"))
-- expect: 1
-- expect: 2
-- expect: 3
-- expect: 4
-- expect: 5
-- expect: 0
-- expect: 1
-- expect: c
-- expect: 5c
