-- A string never equals a number.
print(1 == 1.0)
print("1" == 1)
print(nil ~= false)
-- expect: true
-- expect: false
-- expect: true
