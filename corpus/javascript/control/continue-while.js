// `continue` may name the label of a `while` too.
let i = 0;
a: while (i < 2) { i++; for (;;) continue a; }
console.log(i);
// expect: 2
