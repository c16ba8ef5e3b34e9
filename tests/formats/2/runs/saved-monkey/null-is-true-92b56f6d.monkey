// Found in rules:null-is-true (E-NilIsFalse: `null` counts as false), which gave false.
!puts()
// expect: true
//
// It gave:
//     false
