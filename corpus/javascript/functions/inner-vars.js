// The `var`s of an inner function are its own.
var a = 1;
let f = function g() { var a = 2; };
let h = () => { var a = 3; };
console.log(f());
console.log(h());
console.log(a);
// expect: undefined
// expect: undefined
// expect: 1
