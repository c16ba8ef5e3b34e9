# Each kind of literal is printed.
print(12)
print(2.5)
print(2.0)
print("a b")
print(True)
print(False)
print(None)
print(str(1) + "a")
# expect: 12
# expect: 2.5
# expect: 2.0
# expect: a b
# expect: True
# expect: False
# expect: None
# expect: 1a
