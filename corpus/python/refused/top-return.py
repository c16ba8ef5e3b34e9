# `return` needs a function.
print(1)
return
# expect syntax error: SyntaxError
