-- Only `nil` and `false` count as false.
print(not nil)
print(not false)
print(not 0)
print(not "")
-- expect: true
-- expect: true
-- expect: false
-- expect: false
