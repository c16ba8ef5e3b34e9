# An empty list or dictionary counts as false.
print(not [])
print(not {})
print(not [0])
# expect: True
# expect: True
# expect: False
