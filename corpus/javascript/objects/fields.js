// An object is shared by all that hold it, and equal only to itself.
var a = { x: 1, y: 2, x: 3 };
var b = a;
b.y = a["x"];
b.x++;
console.log(a.y);
console.log(a.x);
console.log(a.z);
console.log((1).z);
console.log(a === b);
console.log({} === {});
// expect: 3
// expect: 4
// expect: undefined
// expect: undefined
// expect: true
// expect: false
