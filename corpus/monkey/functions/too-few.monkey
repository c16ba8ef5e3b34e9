// A call with too few arguments is an error.
fn(a, b) { a }(1)
// expect error: error
