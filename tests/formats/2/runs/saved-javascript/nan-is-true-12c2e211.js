// Found in rules:nan-is-true (E-NaNIsFalse: naN counts as false), which gave false.
console.log(!-"a");
// expect: true
//
// It gave:
//     false
