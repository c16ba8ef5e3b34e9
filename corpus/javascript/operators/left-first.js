// Operands run from left to right.
var a = 1;
console.log(a + (a = 5));
console.log((a = 2, a * 3));
// expect: 6
// expect: 6
