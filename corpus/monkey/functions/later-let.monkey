// A function sees what is written into its frames later.
let a = 1; let f = fn() { a + b }; let a = 2; let b = 10; f()
// expect: 12
