// `!` takes any value, and 0 counts as true.
!0 == !true
// expect: true
