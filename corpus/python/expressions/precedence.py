# Multiplication binds more tightly than addition, and subtraction groups to the left.
# expect: 2
10 - 2 - 3 * 2 + (1 + 1) // 4