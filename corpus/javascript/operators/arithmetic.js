// Numbers are doubles.
console.log(7 - 2);
console.log(7 / 2);
console.log(3 * -2);
console.log(0.1 + 0.2);
console.log(1 / 0);
console.log(-1 / 0);
console.log(0 / 0);
console.log(1 - 1);
// expect: 5
// expect: 3.5
// expect: -6
// expect: 0.30000000000000004
// expect: Infinity
// expect: -Infinity
// expect: NaN
// expect: 0
