// A lone expression may call a function.
// expect: 3
((a) => a + 1)(2)