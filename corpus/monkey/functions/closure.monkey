// Each call has a frame of its own, which a function keeps.
let f = fn(a) { fn(b) { a - b } }; let g = f(10); let h = f(20); let a = 5; g(1) + h(2)
// expect: 27
