// In strict code, a function belongs to its block.
"use strict";
function f() { return 1; }
{ console.log(f()); function f() { return 2; } }
console.log(f());
// expect: 2
// expect: 1
