// A `var` in a branch that is not taken stays `undefined`.
console.log((function (c) { if (c) { var w = 5; } return w || 1; })(0));
// expect: 1
