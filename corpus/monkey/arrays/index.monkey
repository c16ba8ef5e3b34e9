// An index that is out of range gives `null`.
let a = [1, 2 + 3]; puts(a[0], a[1], a[2]); a[-1]
// expect: 1
// expect: 5
// expect: null
// expect: null
