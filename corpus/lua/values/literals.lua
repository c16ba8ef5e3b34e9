-- Each kind of literal is printed.
print(12)
print(2.5)
print(2.0)
print("a b")
print(true)
print(false)
print(nil)
-- expect: 12
-- expect: 2.5
-- expect: 2.0
-- expect: a b
-- expect: true
-- expect: false
-- expect: nil
