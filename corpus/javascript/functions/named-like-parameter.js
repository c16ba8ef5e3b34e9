// A function in the body hides a parameter of the same name.
console.log((function (k) { function k() { return 6; } return k; })(2)());
// expect: 6
