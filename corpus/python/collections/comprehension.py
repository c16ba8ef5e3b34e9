# A comprehension has a variable of its own, which is one for all its turns.
a = 5
print([a * 2 for a in range(a) if a % 2])
print(a)
print([lambda: a for a in [1, 2]][0]())
# expect: [2, 6]
# expect: 5
# expect: 2
