// A `let` in a function leaves an outer variable alone.
let a = 1; let f = fn(b) { let a = b; a }; f(2) * 10 + a
// expect: 21
