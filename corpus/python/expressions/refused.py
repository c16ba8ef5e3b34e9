# It is checked before it runs.
# expect syntax error: SyntaxError
1 or (lambda a, a: 1)