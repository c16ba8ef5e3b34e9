// `len` counts the bytes of a string.
len("") + len("four")
// expect: 4
