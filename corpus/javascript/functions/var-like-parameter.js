// A `var` with the name of a parameter starts with the argument.
function f(a) { var a; return a; }
console.log(f(3));
// expect: 3
