# An assignment evaluates its value first, and a compound one reads its target first.
def f(n):
    print(n)
    return n
def g():
    a[0] = 50
    return f(3)
a = [1]
f(a)[f(0)] = f(2)
f(a)[f(0)] += g()
print(a)
# expect: 2
# expect: [1]
# expect: 0
# expect: [2]
# expect: 0
# expect: 3
# expect: [5]
