// The variable of a `for` is no `var` of its body.
console.log(1);
for (let i = 0; i < 1; i++) { var i; }
// expect syntax error: SyntaxError
