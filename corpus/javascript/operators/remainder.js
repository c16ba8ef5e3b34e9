// The remainder has the sign of the dividend.
console.log(-7 % 3);
console.log(7 % -3);
console.log(5.5 % 2);
// expect: -1
// expect: 1
// expect: 1.5
