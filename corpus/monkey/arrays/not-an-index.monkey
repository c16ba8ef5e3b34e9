// The index of an array has to be an integer.
[1][true]
// expect error: error
