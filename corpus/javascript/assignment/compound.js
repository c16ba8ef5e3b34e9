// A compound assignment reads its target first.
var a = 1;
a += (a = 10);
console.log(a);
console.log(a -= 2);
console.log(a *= 2);
// expect: 11
// expect: 9
// expect: 18
