// `continue` goes to the condition of a `while`, and `break` leaves it.
var a = 0;
while (a < 5) { a = a + 1; if (a === 1) continue; if (a === 3) break; console.log(a); }
while (a < 4) a = a + 1;
console.log(a);
// expect: 2
// expect: 4
