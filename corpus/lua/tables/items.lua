-- A table is shared by all that hold it, and `nil` takes a key away.
local a = {1, 2}
local b = a
b[#b + 1] = 3
print(#a)
print(a[3.0])
print(a[4])
print(a == b)
print({} == {})
a[3] = nil
print(#a)
-- expect: 3
-- expect: 3
-- expect: nil
-- expect: true
-- expect: false
-- expect: 2
