// Loads FILE once, and then answers each request with a line of JSON.
//
// A request is a call and a program, each a JSON string on a line. It gets what the call printed, and its value or its
// error. With no call, the program `definitions` gets what the file defines, and any other gets an empty answer.

"use strict";
const fs = require("fs");
const Module = require("module");
const readline = require("readline");
const { pathToFileURL } = require("url");
const { inspect } = require("util");

const MOST_TEXT = 4000;
const MOST_OUTPUT = 500000;
const file = process.argv[2];
const respond = process.stdout.write.bind(process.stdout);
const requests = readline.createInterface({ input: process.stdin, crlfDelay: Infinity })[Symbol.asyncIterator]();
let printed = "";

class Exit extends Error {
  constructor(code) {
    super(`exit status ${code}`);
    this.code = code;
  }
}

// The streams and the end of the process become the driver's alone.
process.argv = [process.argv[0], file];
process.stdout.write = (text) => ((printed += text), true);
Object.defineProperty(process, "stdin", { value: require("stream").Readable.from([]) });
process.exit = (code) => {
  throw new Exit(code ?? process.exitCode ?? 0);
};

// Gives a function that works out an expression among the file's names, and those names.
async function load() {
  const source = fs.readFileSync(file, "utf8").replace(/^\uFEFF?#!.*/, "");
  let names;
  let evaluate = (text) => (0, eval)(text);
  if (file.endsWith(".mjs") || /^\s*(export\s|import\s[^(])/m.test(source)) {
    names = await import(pathToFileURL(file).href);
  } else {
    // The hook comes first and is hoisted, so that it sees the names of a file that fails halfway.
    const module = new Module(file);
    module.filename = file;
    module.paths = Module._nodeModulePaths(require("path").dirname(file));
    const [, strict = "", rest] = source.match(/^(\s*["']use strict["'];?)?([^]*)$/);
    try {
      module._compile(`${strict}module.evaluate = (bigstepText) => eval(bigstepText);${rest}`, file);
    } catch (error) {
      if (!module.evaluate) throw error;
      console.error(error);
    }
    [names, evaluate] = [module.exports, module.evaluate];
  }
  for (const [name, value] of Object.entries(names ?? {})) globalThis[name] ??= value;
  const declared = source.matchAll(/^(?:async +)?(?:function|class|const|let|var) +([\w$]+)/gm);
  return [evaluate, new Set([...Object.keys(names ?? {}), ...[...declared].map((found) => found[1])])];
}

function definitions(evaluate, names) {
  return [...names].flatMap((name) => {
    try {
      const value = evaluate(name);
      const isClass = /^class\b/.test(String(value));
      return [{ name, arities: typeof value === "function" && !isClass ? [value.length] : [] }];
    } catch {
      return [];
    }
  });
}

function shown(value) {
  if (typeof value === "function") return "<fun>";
  if (value === undefined) return null;
  if (typeof value === "boolean") return String(Number(value));
  const text = typeof value === "object" ? inspect(value, { breakLength: Infinity }) : String(value);
  return text.replace(/\s+/g, " ").slice(0, MOST_TEXT) || "''";
}

async function answer(evaluate, call, program) {
  // In quotes, PROGRAM stands for a string; elsewhere, for the text as it is.
  const text = call.replace(/(['"`])PROGRAM\1|PROGRAM/g, (_, quote) => (quote ? JSON.stringify(program) : program));
  let result;
  printed = "";
  process.exitCode = 0;
  try {
    result = { value: shown(await evaluate(text)) };
    if (process.exitCode) throw new Exit(process.exitCode);
  } catch (error) {
    const message = error instanceof Error ? String(error) : inspect(error);
    result = error instanceof Exit && !error.code ? {} : { error: message.slice(0, MOST_TEXT) };
  }
  return { output: printed.slice(-MOST_OUTPUT), ...result };
}

async function main() {
  const [evaluate, names] = await load();
  for (let line; !(line = await requests.next()).done; ) {
    const [call, program] = [line.value, (await requests.next()).value].map((text) => JSON.parse(text));
    let response = { output: "" };
    if (call) response = await answer(evaluate, call, program);
    else if (program === "definitions") response = { definitions: definitions(evaluate, names) };
    respond(JSON.stringify(response) + "\n");
  }
}

main().catch((error) => {
  console.error(error);
  process.reallyExit(1);
});
