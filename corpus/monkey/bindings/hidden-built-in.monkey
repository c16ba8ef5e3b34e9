// A `let` can hide a built-in function.
let len = 3; len + fn(first) { first }(4)
// expect: 7
