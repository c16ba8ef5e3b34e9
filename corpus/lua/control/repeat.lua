-- The condition of `repeat` sees the locals of its body.
local a = 0
repeat local b = a print(b) a = a + 1 until b > 0
-- expect: 0
-- expect: 1
