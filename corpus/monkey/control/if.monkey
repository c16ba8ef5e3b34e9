// `if` is an expression, and with no `else` it can give `null`.
if (if (false) { 1 }) { 2 } else { 3 } + if (0) { 40 }
// expect: 43
