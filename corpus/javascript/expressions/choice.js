// A condition chooses between two operands.
// expect: object
1 < 2 && "a" ? typeof null : 0