# `return` leaves a loop.
def f():
    for n in range(3):
        return n
print(f())
# expect: 0
