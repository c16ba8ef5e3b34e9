// Each kind of literal is printed.
console.log(12);
console.log(2.5);
console.log("a b");
console.log(true);
console.log(false);
console.log(null);
console.log(undefined);
// expect: 12
// expect: 2.5
// expect: a b
// expect: true
// expect: false
// expect: null
// expect: undefined
