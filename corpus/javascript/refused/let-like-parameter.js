// A `let` does not share its name with a parameter.
console.log(1);
function f(a) { let a; }
// expect syntax error: SyntaxError
