-- The start, the end and the step of a `for` are evaluated once, in that order.
local function f(n) print(n) return n end
for i = f(1), f(4), f(3) do print(i) end
for i = f(5), f(6) do print(i) end
-- expect: 1
-- expect: 4
-- expect: 3
-- expect: 1
-- expect: 4
-- expect: 5
-- expect: 6
-- expect: 5
-- expect: 6
