// A name is looked up through all the frames around it.
fn(a) { fn() { fn() { a }() }() }(1)
// expect: 1
