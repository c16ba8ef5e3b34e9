// `*` and `/` bind more tightly than `+` and `-`, and all group to the left.
20 - 2 * 3 - 16 / 4 / 2 + -(1 + 2)
// expect: 9
