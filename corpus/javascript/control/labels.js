// A jump with a label passes the loops and labels inside.
m: for (var i = 0; i < 3; i = i + 1) {
  n: while (true) { if (i === 0) continue m; break m; }
}
console.log(i);
// expect: 1
