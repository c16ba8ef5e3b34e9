# An exception that nothing catches ends the program after `finally`.
try:
    raise ValueError(1)
finally:
    print(2)
# expect: 2
# expect error: ValueError
