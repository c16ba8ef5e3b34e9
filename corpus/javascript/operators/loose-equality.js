// `==` turns values into numbers, except for `null` and `undefined`.
console.log(null == undefined);
console.log(null == 0);
console.log(0 == null);
console.log("1" == 1);
console.log("" != false);
console.log("a" == "a");
// expect: true
// expect: false
// expect: false
// expect: true
// expect: false
// expect: true
