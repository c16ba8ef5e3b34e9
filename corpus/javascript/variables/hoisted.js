// A `var` is there from the start of its function, and a blank one changes nothing.
console.log(a);
{ var a = 1; }
var a;
console.log(a);
// expect: undefined
// expect: 1
