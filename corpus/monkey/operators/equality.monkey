// `==` and `!=` compare integers and booleans.
(1 == 1) == (true != false) != (2 != 2)
// expect: true
