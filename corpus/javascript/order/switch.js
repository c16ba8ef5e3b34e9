// The tests of a `switch` run in order, after its subject and up to the first match.
function f(n) { console.log(n); return n; }
switch (f(2)) { case f(1): f(10); default: f(20); case f(2): f(30); case f(3): f(40); }
// expect: 2
// expect: 1
// expect: 2
// expect: 30
// expect: 40
