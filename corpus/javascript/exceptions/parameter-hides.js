// The parameter of a `catch` hides an outer variable, also for an error of the language.
let e = 1;
try { null.x; } catch (e) { e = 2; }
console.log(e);
// expect: 1
