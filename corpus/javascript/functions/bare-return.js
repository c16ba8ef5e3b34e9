// A `return` with no value leaves the function.
function f() { if (true) return; console.log(1); }
console.log(f());
// expect: undefined
