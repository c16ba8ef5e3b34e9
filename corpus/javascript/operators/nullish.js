// `??` passes over `null` and `undefined` alone.
console.log(null ?? 1);
console.log(undefined ?? 2);
console.log(0 ?? 3);
// expect: 1
// expect: 2
// expect: 0
