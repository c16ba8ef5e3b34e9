# `finally` runs after the handler.
try:
    raise ValueError(1)
except ValueError:
    print(2)
finally:
    print(3)
# expect: 2
# expect: 3
