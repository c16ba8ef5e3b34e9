# Lists are equal if their items are.
print([1, [2]] == [1.0, [2]])
print([1] == [2])
print([1] == [1, 1])
print(2 in [1, 2])
print(3 in [1])
# expect: True
# expect: False
# expect: False
# expect: True
# expect: False
