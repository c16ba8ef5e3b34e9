# A function inside another is checked too.
print(1)
def f():
    def g(a, a):
        pass
# expect syntax error: SyntaxError
