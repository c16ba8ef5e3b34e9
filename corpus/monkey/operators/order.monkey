// `<` and `>` are false of equal integers.
puts(1 < 2, 2 < 2, 2 > 1, 2 > 2); 1 < 2 == 2 > 1
// expect: true
// expect: false
// expect: true
// expect: false
// expect: true
