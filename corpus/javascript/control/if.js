// An `else` belongs to the nearest `if`.
if (1) if (0) console.log(1); else console.log(2);
if (1) console.log(3); else console.log(4);
// expect: 2
// expect: 3
