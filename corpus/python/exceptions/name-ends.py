# The name of an exception has no value after its handler.
e = 1
try:
    raise KeyError("a")
except KeyError as e:
    print(e)
print(e)
# expect: 'a'
# expect error: NameError
