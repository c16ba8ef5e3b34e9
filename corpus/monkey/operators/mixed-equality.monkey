// Values of different kinds are never equal.
puts(1 == true, "1" == 1, [] == false, fn() { 1 } != 1); 0 == if (false) { 1 }
// expect: false
// expect: false
// expect: false
// expect: true
// expect: false
