# Operands run from left to right.
print((print(1) or 1) + (print(2) or 2))
# expect: 1
# expect: 2
# expect: 3
