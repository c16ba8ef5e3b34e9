# A block is no scope.
if 1:
    a = 1
print(a)
# expect: 1
