# A name that a function assigns is its own before that too.
a = 1
def f():
    print(a)
    a = 2
f()
# expect error: UnboundLocalError
