// An array grows and shrinks at its end, and has `undefined` beyond it.
var a = [1, 2];
console.log(a.push(3));
console.log(a[0] = 5);
console.log(a[3]);
console.log(a.pop());
console.log(a.length);
console.log(a[0]);
console.log([].pop());
console.log("abc"[1]);
// expect: 3
// expect: 5
// expect: undefined
// expect: 3
// expect: 2
// expect: 5
// expect: undefined
// expect: b
