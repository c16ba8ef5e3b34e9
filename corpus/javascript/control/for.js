// `continue` runs the step of a `for`, and `break` does not.
for (var i = 0; i < 5; i = i + 1) { if (i === 0) continue; if (i === 2) break; console.log(i); }
for (; ; ) break;
console.log(i);
// expect: 1
// expect: 2
