// `typeof` names the kind of a value, and takes a name that is not declared.
console.log(typeof 1);
console.log(typeof "a");
console.log(typeof true);
console.log(typeof false);
console.log(typeof null);
console.log(typeof void 1);
console.log(typeof (z));
// expect: number
// expect: string
// expect: boolean
// expect: boolean
// expect: object
// expect: undefined
// expect: undefined
