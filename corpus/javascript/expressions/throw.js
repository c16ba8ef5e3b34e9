// What it throws is an error.
// expect error: uncaught
(() => { throw 1; })()