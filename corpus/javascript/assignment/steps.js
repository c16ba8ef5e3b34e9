// `++` and `--` give the old value after their target, and the new one before it.
var a = "1";
console.log(a++);
console.log(++a);
console.log(a--);
console.log(--a);
// expect: 1
// expect: 3
// expect: 3
// expect: 1
