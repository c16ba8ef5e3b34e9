# The `else` of a loop runs unless `break` has left it.
for a in range(1, 3):
    break
else:
    print(1)
while 0:
    pass
else:
    print(2)
# expect: 2
