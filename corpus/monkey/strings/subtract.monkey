// Strings cannot be subtracted.
"a" - "b"
// expect error: error
