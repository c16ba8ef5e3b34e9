// `finally` runs after the value of a `return` is known, and may replace it.
function f() { var a = 1; try { return a; } finally { a = 2; console.log(a); } }
function g() { try { throw 1; } finally { return 3; } }
console.log(f());
console.log(g());
// expect: 2
// expect: 1
// expect: 3
