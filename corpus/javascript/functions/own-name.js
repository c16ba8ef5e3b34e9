// The name of a function expression is seen only inside it.
var f = function g(n) { return n < 1 ? 0 : n + g(n - 1); };
console.log(f(3));
console.log(typeof g);
// expect: 6
// expect: undefined
