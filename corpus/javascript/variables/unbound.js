// A name that is not declared is an error once it is reached.
if (false) z;
console.log(1);
console.log(z);
// expect: 1
// expect error: ReferenceError
