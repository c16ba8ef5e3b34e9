// `first` refuses an integer.
first(1)
// expect error: error
