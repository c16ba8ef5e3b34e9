# A condition chooses between two operands.
# expect: a
"a" if not 1 < 2 < 2 else 0