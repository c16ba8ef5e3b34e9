// The block of a `catch` does not declare the parameter again.
console.log(1);
try { } catch (e) { let e; }
// expect syntax error: SyntaxError
