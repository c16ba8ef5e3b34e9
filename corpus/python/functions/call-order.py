# The callee runs first, and then the arguments from left to right.
def f(a, b):
    return a - b
print((print(0) or f)(print(1) or 5, print(2) or 3))
# expect: 0
# expect: 1
# expect: 2
# expect: 2
