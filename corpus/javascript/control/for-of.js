// A `for` over an array sees what is added meanwhile.
var a = [1];
for (let b of a) { if (b < 3) a.push(b + 1); console.log(b); }
for (let c of "xy") { console.log(c); break; }
// expect: 1
// expect: 2
// expect: 3
// expect: x
