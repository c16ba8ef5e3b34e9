# A default runs once, where the function is made.
n = 1
def f(a, b=n, c=[]):
    c.append(a + b)
    return c
n = 10
print(f(1))
print(f(1, 2))
# expect: [2]
# expect: [2, 3]
