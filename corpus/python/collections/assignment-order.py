# An assignment runs the value, the list and then the index.
a = [0, 0]
(print(1) or a)[print(2) or 0] = print(3) or 4
a[1] += 2
print(a)
# expect: 3
# expect: 1
# expect: 2
# expect: [4, 2]
