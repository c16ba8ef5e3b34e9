# Numbers and strings have an order.
print(1 < 1)
print(1 > 1)
print(1 <= 1)
print(1 >= 1)
print(1 < 1.5)
print("10" < "9")
# expect: False
# expect: False
# expect: True
# expect: True
# expect: True
# expect: True
