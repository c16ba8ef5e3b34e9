# Equal values are one key.
a = {1: "a", "b": 2, True: "c"}
a["b"] = 3
print(a[1.0])
print(a["b"])
print(len(a))
print("c" in a)
# expect: c
# expect: 3
# expect: 2
# expect: False
