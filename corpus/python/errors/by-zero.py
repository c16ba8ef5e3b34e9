# Dividing by zero is an error, with each operator.
try:
    1 / 0
except ZeroDivisionError:
    print(1)
try:
    1 / 0.0
except ZeroDivisionError:
    print(2)
1 % 0
# expect: 1
# expect: 2
# expect error: ZeroDivisionError
