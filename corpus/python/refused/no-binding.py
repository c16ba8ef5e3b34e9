# `nonlocal` needs a variable of a function.
a = 1
def f():
    nonlocal a
# expect syntax error: SyntaxError
