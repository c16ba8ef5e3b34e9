// Only an integer can be negated.
-true
// expect error: error
