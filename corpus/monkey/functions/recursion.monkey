// A function can call itself, and a `return` leaves only that call.
let f = fn(n) { if (n == 0) { return 0 }; n + f(n - 1) }; f(3) + 1
// expect: 7
