// A value that nothing catches ends the program after `finally`.
try { throw 1; } finally { console.log(2); }
console.log(3);
// expect: 2
// expect error: uncaught
