// Calling an integer is an error.
let a = 1; a(2)
// expect error: error
