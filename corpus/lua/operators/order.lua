-- Numbers and strings have an order.
print(1 < 1)
print(1 > 1)
print(1 <= 1)
print(1 >= 1)
print(1 < 1.5)
print("10" < "9")
-- expect: false
-- expect: false
-- expect: true
-- expect: true
-- expect: true
-- expect: true
