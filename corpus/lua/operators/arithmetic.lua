-- Integers stay integers, and `/` gives a double.
print(7 - 2)
print(3 * -2)
print(6 / 2)
print(1 + 0.5)
print("3" + 1)
-- expect: 5
-- expect: -6
-- expect: 3.0
-- expect: 1.5
-- expect: 4
