// `len` refuses an integer.
len(1)
// expect error: error
