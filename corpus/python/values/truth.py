# Zero, `None` and what is empty count as false.
print(not 0)
print(not 0.0)
print(not "")
print(not None)
print(not False)
print(not "0")
print(not -1)
# expect: True
# expect: True
# expect: True
# expect: True
# expect: True
# expect: False
# expect: False
