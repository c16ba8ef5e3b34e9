// A function can be called above its declaration, and the later of two counts.
function g() { return f(); function f() { return 1; } function f() { return 2; } }
console.log(g());
// expect: 2
