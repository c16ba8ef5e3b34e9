// An empty array counts as true.
console.log(![]);
console.log(!{});
// expect: false
// expect: false
