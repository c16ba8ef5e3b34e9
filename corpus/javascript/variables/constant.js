// A `const` cannot be assigned.
const a = 1;
a = 2;
// expect error: TypeError
