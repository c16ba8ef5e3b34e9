# A compound assignment reads its target first.
def f():
    global a
    a = 10
    return 1
a = 1
a += f()
a *= 5
a -= 3
print(a)
# expect: 7
