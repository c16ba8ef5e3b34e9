// `first`, `last` and `rest` give `null` for an empty array.
let a = [1, 2, 3]; puts(first(a), last(a), rest(a), len(a), first([]), last([])); rest([])
// expect: 1
// expect: 3
// expect: [2, 3]
// expect: 3
// expect: null
// expect: null
// expect: null
