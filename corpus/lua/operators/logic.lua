-- `and` and `or` give an operand, and may skip the right one.
print(nil or 6)
print(5 or print(1))
print(false and print(2))
print(0 and "a")
-- expect: 6
-- expect: 5
-- expect: false
-- expect: a
