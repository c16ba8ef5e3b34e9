# Two parameters cannot share a name.
print(1)
def f(a, a):
    pass
# expect syntax error: SyntaxError
