// A function may have an empty body.
fn() { }(); 1
// expect: 1
