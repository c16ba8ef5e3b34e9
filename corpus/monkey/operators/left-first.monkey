// The left operand runs first.
let f = fn(a) { puts(a); a }; f(1) - f(2) < f(3)
// expect: 1
// expect: 2
// expect: 3
// expect: true
