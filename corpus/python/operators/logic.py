# `and` and `or` give an operand, and may skip the right one.
print(0 or 6)
print(5 or print(1))
print(0 and print(2))
print(5 and "a")
print(2 if 1 else 3)
print(2 if "" else 3)
# expect: 6
# expect: 5
# expect: 0
# expect: a
# expect: 2
# expect: 3
