-- An error that nothing catches ends the program.
print(1)
error(2)
print(3)
-- expect: 1
-- expect error: error
