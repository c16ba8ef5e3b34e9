-- A local is seen from the next statement on, up to the end of its block.
local a = 1
do local a = a + 1 local b print(a) print(b) end
print(a)
-- expect: 2
-- expect: nil
-- expect: 1
