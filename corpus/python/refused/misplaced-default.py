# A parameter with no default cannot follow one that has one.
f = lambda a=1, b: a
# expect syntax error: SyntaxError
