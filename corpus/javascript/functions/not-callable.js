// The arguments run before a call of something else fails.
var a = 1;
a(console.log(2));
// expect: 2
// expect error: TypeError
