# `nonlocal` shares the variable of the function around.
def f(a):
    def g():
        nonlocal a
        a += 1
    g()
    a = a * 2
    return a
print(f(1))
# expect: 4
