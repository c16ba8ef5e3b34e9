// `return` leaves all the blocks around it.
if (true) { if (true) { return 1 }; return 2 }; 3
// expect: 1
