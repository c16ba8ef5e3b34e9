# The parts of a list, a dictionary, a subscript, a test for membership and a range run from left to right.
def f(n):
    print(n)
    return n
a = [f(1), f(2)]
d = {f(3): f(4), f(5): f(6)}
f(a)[f(0)]
f(7) in f(a)
f(a).append(f(8))
for i in range(f(9), f(10)):
    pass
# expect: 1
# expect: 2
# expect: 3
# expect: 4
# expect: 5
# expect: 6
# expect: [1, 2]
# expect: 0
# expect: 7
# expect: [1, 2]
# expect: [1, 2]
# expect: 8
# expect: 9
# expect: 10
