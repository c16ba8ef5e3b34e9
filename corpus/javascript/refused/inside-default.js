// A default value is checked too.
console.log(1);
function f(a = () => { let b; let b; }) { }
// expect syntax error: SyntaxError
