// `/` rounds towards zero.
-7 / 2 * 10 + 7 / -2
// expect: -33
