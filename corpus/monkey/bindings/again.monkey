// A second `let` writes over the first.
let a = 1; let b = a + 1; let a = b * 2; a
// expect: 4
