// Six values count as false.
console.log(!0);
console.log(!"");
console.log(!null);
console.log(!undefined);
console.log(!(0 / 0));
console.log(!false);
console.log(!"0");
console.log(!-1);
// expect: true
// expect: true
// expect: true
// expect: true
// expect: true
// expect: true
// expect: false
// expect: false
