// `null` has no members.
var a = null;
a[0];
// expect error: TypeError
