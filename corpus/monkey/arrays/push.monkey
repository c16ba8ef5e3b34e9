// `push` leaves its array as it is.
let a = push([1, 2], 3); let b = push(a, 4); let c = push(a, 5); [a, b, c]
// expect: [[1, 2, 3], [1, 2, 3, 4], [1, 2, 3, 5]]
