# A wrong index or key is a `TypeError`.
a = 1
for f in [lambda: a[0], lambda: [1][None], lambda: {}[[]], lambda: {}[{}], lambda: a(), lambda: f(1)]:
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
