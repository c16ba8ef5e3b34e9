# A chain runs each operand at most once, and stops at the first failure.
print(0 < (print(1) or 1) < 2)
print(1 < 0 < print(2))
# expect: 1
# expect: True
# expect: False
