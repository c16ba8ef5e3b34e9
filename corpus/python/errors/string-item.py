# A string cannot be changed.
a = "a"
a[0] = "b"
# expect error: TypeError
