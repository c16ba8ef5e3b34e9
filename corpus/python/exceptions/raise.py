# An exception passes handlers for other classes.
try:
    try:
        raise ValueError(1)
    except KeyError:
        print(2)
    finally:
        print(3)
except Exception as e:
    print(e)
try:
    print(4)
except Exception:
    print(5)
# expect: 3
# expect: 1
# expect: 4
