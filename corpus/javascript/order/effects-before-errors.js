// The arguments run before the error of a call, and a compound assignment reads its target first.
function f(n) { console.log(n); return n; }
const c = 1;
try { f(null)(f(1)); } catch (e) { f("a"); }
try { c = f(2); } catch (e) { f("b"); }
try { c += f(3); } catch (e) { f("c"); }
try { q += f(4); } catch (e) { f("d"); }
try { f(null).x += f(5); } catch (e) { f("e"); }
// expect: null
// expect: 1
// expect: a
// expect: 2
// expect: b
// expect: 3
// expect: c
// expect: d
// expect: null
// expect: e
