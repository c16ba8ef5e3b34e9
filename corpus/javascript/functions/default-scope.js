// A default does not see the variables of the body.
let w = 3;
console.log((function (g = () => w) { let w = 8; return g(); })());
// expect: 3
