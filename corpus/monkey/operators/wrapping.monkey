// Integers wrap around at 64 bits.
9223372036854775807 + 2
// expect: -9223372036854775807
