# So is what a function returns.
print(1)
def f():
    return lambda b, b: 1
# expect syntax error: SyntaxError
