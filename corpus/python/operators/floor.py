# `//` rounds down, and the remainder has the sign of the divisor.
print(-7 // 2)
print(-7 % 3)
print(7 % -3)
# expect: -4
# expect: 2
# expect: -2
