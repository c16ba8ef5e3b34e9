-- An integer beside a double is taken for a double, on either side.
print(2.5 + 1) print(1 + 2.5) print(1 - 0.5) print(0.5 - 1) print(1 < 1.5) print(1.5 <= 1) print(1 == 1.0) print(3 / 2)
-- expect: 3.5
-- expect: 3.5
-- expect: 0.5
-- expect: -0.5
-- expect: true
-- expect: false
-- expect: true
-- expect: 1.5
