// An `if` as a statement runs only one branch.
if (1 < 2) { puts(1) } else { puts(2) }; if (1 > 2) { puts(3) }
// expect: 1
// expect: null
