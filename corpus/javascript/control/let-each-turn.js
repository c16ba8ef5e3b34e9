// Each turn of a `for` has its own `let`, and all share a `var`.
var f = [];
for (let i = 0; i < 2; i++) f.push(() => i);
for (var j = 0; j < 2; j++) f.push(() => j);
console.log(f[0]());
console.log(f[1]());
console.log(f[2]());
// expect: 0
// expect: 1
// expect: 2
