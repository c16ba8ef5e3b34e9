// A hash may have one entry, or none.
puts({}[1]); {1 + 1: 3}[2]
// expect: null
// expect: 3
