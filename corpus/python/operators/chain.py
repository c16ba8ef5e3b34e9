# A chain compares each operand with the next.
print(1 < 9 < 4)
print(3 > 2 > 1)
print(1 <= 1 >= 1 == 1 != 2)
print((1 < 9) < 4)
# expect: False
# expect: True
# expect: True
# expect: True
