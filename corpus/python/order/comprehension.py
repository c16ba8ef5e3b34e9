# A comprehension tests each item before it works it out, and its source does not see its variable.
def f(n):
    print(n)
    return n
x = [1, 2]
print([f(x * 10) for x in f(x) if f(x) > 1])
# expect: [1, 2]
# expect: 1
# expect: 2
# expect: 20
# expect: [20]
