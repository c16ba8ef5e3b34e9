# Equal numbers are equal whatever their kind.
print(1 == 1.0)
print(True == 1)
print(False != 0)
print("1" == 1)
print(None is None)
print(0 is not None)
# expect: True
# expect: True
# expect: False
# expect: False
# expect: True
# expect: True
