// A name that is not bound is an error, once it is reached.
puts(1); if (false) { y }; z
// expect: 1
// expect error: error
