// So are the clauses of a `switch`.
console.log(1);
switch (1) { case 2: { let b; let b; } }
// expect syntax error: SyntaxError
