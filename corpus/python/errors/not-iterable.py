# A `for` cannot go through a number.
for a in 1:
    pass
# expect error: TypeError
