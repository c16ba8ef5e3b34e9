# The name of an exception is unbound however its clause is left.
for i in range(1):
    try:
        1 // 0
    except ZeroDivisionError as e:
        break
try:
    e
except NameError:
    print(1)
# expect: 1
