# Found in rules:nonlocal-ignored (E-Nonlocal: after `nonlocal`, the name means the variable of the nearest function around that has it), which gave run-time error.
def f(x):
    def g():
        nonlocal x
        x += "a"
    g()
f("a")
#
# It gave:
#     run-time error
