// It is checked before it runs.
// expect syntax error: SyntaxError
typeof (() => { let a; let a; })