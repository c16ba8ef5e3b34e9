-- Missing arguments are `nil`, and others are dropped.
function f(a, b) print(a) print(b) end
f(1)
f(2, 3, print(4))
-- expect: 1
-- expect: nil
-- expect: 4
-- expect: 2
-- expect: 3
