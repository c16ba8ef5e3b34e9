// Arithmetic turns its operands into numbers.
console.log(true + true);
console.log(false - null);
console.log(undefined + 1);
console.log("3" * "4");
console.log(+"");
console.log(-"a");
// expect: 2
// expect: 0
// expect: NaN
// expect: 12
// expect: 0
// expect: NaN
