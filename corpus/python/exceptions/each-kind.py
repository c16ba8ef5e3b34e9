# Each operator raises its own kind of error, for either operand.
def kind(f):
    try:
        try:
            return f()
        except TypeError:
            return "type"
    except ZeroDivisionError:
        return "zero"
for f in [lambda: 1 % 0, lambda: 1 // 0, lambda: 1 / 0, lambda: None // 0, lambda: 0 // None, lambda: None < 1, lambda: 1 <= None]:
    print(kind(f))
for f in [lambda: -None, lambda: None * 2, lambda: 2 - None, lambda: len(1), lambda: 1 in 1, lambda: [1][None], lambda: [] in {}]:
    print(kind(f))
# expect: zero
# expect: zero
# expect: zero
# expect: type
# expect: type
# expect: type
# expect: type
# expect: type
# expect: type
# expect: type
# expect: type
# expect: type
# expect: type
# expect: type
