// A label differs from those around it.
console.log(1);
a: a: { }
// expect syntax error: SyntaxError
