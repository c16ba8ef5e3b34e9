# A list counts from 0, or from its end.
a = [1, "b", [True]]
print(a.append(None))
print(a)
print(a[-1])
print(a[True])
print(a[False])
print(a.pop())
print(len(a))
print([])
print("abc"[1])
print(len("abc"))
# expect: None
# expect: [1, 'b', [True], None]
# expect: None
# expect: b
# expect: 1
# expect: None
# expect: 3
# expect: []
# expect: b
# expect: 3
