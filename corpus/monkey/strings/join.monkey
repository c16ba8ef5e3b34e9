// `+` joins strings, and the empty one counts as true.
if ("") { "a" + " " + "b" }
// expect: a b
