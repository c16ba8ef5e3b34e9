// An array is no key.
{[1]: 2}[1]
// expect error: error
