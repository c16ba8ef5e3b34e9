// `&&` and `||` give an operand, and may skip the right one.
console.log(0 || 6);
console.log(5 || console.log(1));
console.log(0 && console.log(2));
console.log(5 && "a");
console.log(1 ? 2 : 3);
console.log("" ? 2 : 3);
// expect: 6
// expect: 5
// expect: 0
// expect: a
// expect: 2
// expect: 3
