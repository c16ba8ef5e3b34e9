// A `switch` falls through, and tries `default` last wherever it stands.
for (var i = 0; i < 3; i = i + 1) {
  switch (i) { case 0: console.log("a"); default: console.log("b"); case 1: console.log("c"); break; case "2": console.log("d"); }
}
switch (1) { case 1: default: console.log("e"); }
m: { break m; }
// expect: a
// expect: b
// expect: c
// expect: c
// expect: b
// expect: c
// expect: e
