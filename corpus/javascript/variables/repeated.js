// A `let` that shares its name with a `var` is refused before anything runs.
console.log(1);
let a;
{ var a; }
// expect syntax error: SyntaxError
