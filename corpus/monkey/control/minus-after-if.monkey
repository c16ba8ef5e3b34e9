// A minus after an `if` is a subtraction.
if (true) { 5 } - 1
// expect: 4
