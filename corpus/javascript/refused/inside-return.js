// So is what a function returns.
console.log(1);
function f() { return function () { let b; let b; }; }
// expect syntax error: SyntaxError
