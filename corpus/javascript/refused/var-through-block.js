// A `var` counts in each block around it.
console.log(1);
{ let a; { var a; } }
// expect syntax error: SyntaxError
