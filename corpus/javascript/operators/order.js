// Two strings are ordered by their letters, and all else as numbers.
console.log("10" < "9");
console.log("10" < 9);
console.log(2 > 1);
console.log(1 <= 1);
console.log(1 >= 1);
console.log(2 <= 1);
console.log(1 >= 2);
console.log(3 > 2 > 1);
// expect: true
// expect: false
// expect: true
// expect: true
// expect: true
// expect: false
// expect: false
// expect: false
