// A `for` cannot go through a number.
for (let a of 1) {}
// expect error: TypeError
