// Compresses a file as `terser --toplevel -c` does, and runs the result.
//   node terser.js TERSER_FOLDER FILE
const [folder, file] = process.argv.slice(2);
const source = require("fs").readFileSync(file, "utf8");
const { minify } = require(require("path").resolve(folder));
Promise.resolve(minify(source, { toplevel: true, compress: {}, mangle: false })).then((result) => {
  if (result.error) throw result.error;
  (0, eval)(result.code);
});
