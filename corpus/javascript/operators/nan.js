// NaN is neither less than, equal to nor greater than anything.
console.log(0 / 0 <= 1);
console.log(0 / 0 >= 1);
console.log(0 / 0 === 0 / 0);
console.log(0 !== -0);
// expect: false
// expect: false
// expect: false
// expect: false
