-- A global is `nil` until it is assigned.
print(a)
a = 1
a = a + 1
print(a)
-- expect: nil
-- expect: 2
