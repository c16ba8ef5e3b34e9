// The block of an `if` is no scope.
if (true) { let a = 2; 0 }; a
// expect: 2
