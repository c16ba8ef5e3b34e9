// Arguments run first to last, and go to the parameters in order.
let f = fn(a) { puts(a); a }; fn(a, b) { a - b }(f(5), f(3))
// expect: 5
// expect: 3
// expect: 2
