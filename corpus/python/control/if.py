# The first branch whose condition holds runs.
for a in range(4):
    if a == 0:
        print("a")
    elif a == 1:
        print("b")
    elif a == 2:
        print("c")
    if a:
        pass
    else:
        print("d")
# expect: a
# expect: d
# expect: b
# expect: c
