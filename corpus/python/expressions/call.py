# A lone expression may call a function.
# expect: 3
(lambda a: a + 1)(2)