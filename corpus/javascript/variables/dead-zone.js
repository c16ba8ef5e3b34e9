// A `let` hides an outer variable from the start of its block.
let a = 1;
console.log(a);
{ console.log(a); let a = 2; }
// expect: 1
// expect error: ReferenceError
