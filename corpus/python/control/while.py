# `continue` goes to the condition of a `while`, and `break` leaves it.
a = 0
while a < 5:
    a = a + 1
    if a == 1:
        continue
    if a == 3:
        break
    print(a)
# expect: 2
