// Integers, strings and booleans are different keys.
let h = {1: 10, "1": 20, true: 30, false: fn() { 40 }}; puts(h[1], h["" + "1"], h[true], h[false]()); h[0]
// expect: 10
// expect: 20
// expect: 30
// expect: 40
// expect: null
