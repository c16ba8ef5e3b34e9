// `!` binds more tightly than `*`, so the product gets a boolean.
!1 * 2
// expect error: error
