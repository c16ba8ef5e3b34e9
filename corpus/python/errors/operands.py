# An operand of the wrong kind is a `TypeError`.
for f in [lambda: "a" + 1, lambda: None - 1, lambda: "a" < 1, lambda: 1 < "a", lambda: len(1), lambda: 1 in 2]:
    try:
        print(f())
    except TypeError:
        print(0)
# expect: 0
# expect: 0
# expect: 0
# expect: 0
# expect: 0
# expect: 0
