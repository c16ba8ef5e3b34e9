// Adding a boolean is an error, and the program stops there.
1 + true; 2
// expect error: error
