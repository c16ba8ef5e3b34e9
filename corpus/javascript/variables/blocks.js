// A `let` or a `const` ends with its block.
let a = 1;
{ const a = 2; let b; console.log(a); console.log(b); }
console.log(a);
// expect: 2
// expect: undefined
// expect: 1
