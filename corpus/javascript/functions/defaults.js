// A default runs for `undefined` alone, in each call.
var n = 0;
function f(a, b = a + n++) { return b; }
console.log(f(1));
console.log(f(1, undefined));
console.log(f(1, null));
// expect: 1
// expect: 2
// expect: null
