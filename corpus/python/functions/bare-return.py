# A `return` with no value leaves the function, and gives `None`.
def f():
    return
    print(1)
def g():
    pass
print(f())
print(g())
# expect: None
# expect: None
