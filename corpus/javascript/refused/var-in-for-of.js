// Nor is that of a `for` over an array.
console.log(1);
for (let n of [1]) { var n; }
// expect syntax error: SyntaxError
