// With a string on either side, `+` joins.
console.log(1 + 2 + "a");
console.log("a" + 1 + 2);
console.log("a" + null + true);
console.log("" + -0);
// expect: 3a
// expect: a12
// expect: anulltrue
// expect: 0
