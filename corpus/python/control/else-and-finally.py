# A loop's `else` runs after its last test, and `finally` runs on every way out.
def f(n):
    print(n)
    return n
def g():
    for i in [1, 2, 3]:
        try:
            if i == 1:
                continue
            if i == 2:
                return f(5)
        finally:
            f(i * 10)
while f(0):
    pass
else:
    f(g())
# expect: 0
# expect: 10
# expect: 5
# expect: 20
# expect: 5
