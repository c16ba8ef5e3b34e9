# `+=` changes a list in place, and `+` makes a new one.
a = [1]
b = a
a += [2]
a = a + [3]
print(b)
print(a)
# expect: [1, 2]
# expect: [1, 2, 3]
