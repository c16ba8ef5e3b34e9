// Missing arguments are `undefined`, and others are dropped.
function f(a, b) { console.log(a); console.log(b); }
f(1);
console.log(f(console.log(2), 3, console.log(4)));
console.log(typeof f);
// expect: 1
// expect: undefined
// expect: 2
// expect: 4
// expect: undefined
// expect: 3
// expect: undefined
// expect: function
