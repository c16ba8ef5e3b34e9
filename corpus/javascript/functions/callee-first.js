// The callee runs before the arguments.
function f(a) { return 1; }
function g() { var h = f; return h(h = 2); }
console.log(g());
// expect: 1
