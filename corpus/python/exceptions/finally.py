# `finally` runs after the value of a `return` is known.
def f():
    a = 1
    try:
        return a
    finally:
        a = 2
        print(a)
print(f())
# expect: 2
# expect: 1
