# The variable of a loop is one for all turns, and outlives it.
f = []
for a in "xy":
    f.append(lambda: a)
print(f[0]())
print(a)
# expect: y
# expect: y
