// A logical assignment may assign nothing.
var a = 0;
console.log(a &&= 1);
console.log(a ??= 2);
console.log(a ||= 3);
console.log(a &&= 4);
// expect: 0
// expect: 0
// expect: 3
// expect: 4
