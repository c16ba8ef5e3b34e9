// A `let` cannot be assigned before its declaration.
a = 1;
let a;
// expect error: ReferenceError
