# So is a default value.
print(1)
def f(a=lambda b, b: 1):
    pass
# expect syntax error: SyntaxError
