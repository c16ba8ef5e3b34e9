-- `not` binds more tightly than `*`, so the product gets a boolean.
print(not 1 * 2)
-- expect error: error
