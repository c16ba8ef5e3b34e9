// Each call has variables of its own, which its functions share.
var make = (a) => { var b = () => a++; return function () { return b(); }; };
var f = make(1);
var g = make(10);
console.log(f());
console.log(g());
console.log(f());
// expect: 1
// expect: 10
// expect: 2
