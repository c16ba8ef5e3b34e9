// A `do` loop runs once before its test, and `continue` goes to that.
do { console.log(1); continue; } while (false);
do { break; } while (console.log(2));
// expect: 1
