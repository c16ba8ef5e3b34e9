// `undefined` has no members.
var a = {};
a.x.y;
// expect error: TypeError
