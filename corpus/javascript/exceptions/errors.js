// An error of the language can be caught.
try { z; } catch (e) { console.log(1); } finally { console.log(2); }
// expect: 1
// expect: 2
