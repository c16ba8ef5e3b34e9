// A `throw` leaves functions and loops up to the nearest `try`.
function f() { for (; ; ) throw 1; }
try { f(); console.log(2); } catch (e) { console.log(e); }
try { console.log(3); } catch (e) { console.log(4); }
// expect: 1
// expect: 3
