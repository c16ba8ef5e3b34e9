// An assignment runs the array, the index and then the value.
var a = [0, 0];
var i = 0;
a[i++] = i;
a[i] += 2;
console.log(a[0]);
console.log(a[1]);
// expect: 1
// expect: 2
