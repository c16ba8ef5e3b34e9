# What an operand prints comes before the error of its operator, and a missing method fails before its argument runs.
def f(n):
    print(n)
    return n
try:
    f(None)(f(1))
except TypeError:
    pass
try:
    f(None).append(f(2))
except AttributeError:
    pass
try:
    f(None)[f(3)] = f(4)
except TypeError:
    pass
try:
    f([])[f(5)] += f(6)
except IndexError:
    pass
# expect: None
# expect: 1
# expect: None
# expect: 4
# expect: None
# expect: 3
# expect: []
# expect: 5
