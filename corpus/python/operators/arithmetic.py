# Integers have any size, and `/` gives a double.
print(7 - 2)
print(4294967296 * 4294967296)
print(6 / 2)
print(1 + 0.5)
print(-2.5)
print(True + False)
# expect: 5
# expect: 18446744073709551616
# expect: 3.0
# expect: 1.5
# expect: -2.5
# expect: 1
