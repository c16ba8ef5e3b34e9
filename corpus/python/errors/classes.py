# Each error has its class.
for f in [lambda: z, lambda: [][0], lambda: [].pop(), lambda: {}[0], lambda: None.pop()]:
    try:
        try:
            try:
                try:
                    f()
                except NameError:
                    print(1)
            except IndexError:
                print(2)
        except KeyError:
            print(3)
    except AttributeError as e:
        print(4)
# expect: 1
# expect: 2
# expect: 2
# expect: 3
# expect: 4
