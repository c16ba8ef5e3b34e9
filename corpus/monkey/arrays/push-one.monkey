// `push` takes two arguments.
push([])
// expect error: error
