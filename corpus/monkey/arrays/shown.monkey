// An array is shown with commas and spaces.
[1, [], [2, -3]]
// expect: [1, [], [2, -3]]
