// The parts of an array, an object, an index and an assignment run from left to right.
function f(n) { console.log(n); return n; }
function g(o) { console.log("o"); return o; }
const a = [f(1), f(2)];
const o = { x: f(3), y: f(4) };
g(a)[f(0)] = f(5);
g(a)[f(1)] += f(6);
g(o).x = f(7);
g(a).push(f(8));
console.log(g(a)[f(1)]);
// expect: 1
// expect: 2
// expect: 3
// expect: 4
// expect: o
// expect: 0
// expect: 5
// expect: o
// expect: 1
// expect: 6
// expect: o
// expect: 7
// expect: o
// expect: 8
// expect: o
// expect: 1
// expect: 8
