# `global` passes over the functions around, and can make a variable.
def f(a):
    def g():
        global a
        a = 2
    g()
    return a
def h():
    return a
print(f(1))
print(h())
# expect: 1
# expect: 2
