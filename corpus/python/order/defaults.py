# Defaults run from left to right, where the function is made.
def f(n):
    print(n)
    return n
def g(a=f(1), b=f(2)):
    return a - b
h = lambda a=f(3), b=f(4): a - b
print(g() * h())
# expect: 1
# expect: 2
# expect: 3
# expect: 4
# expect: 1
