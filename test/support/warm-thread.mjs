// The other end of warm-node.ts: takes a script, runs it until it has nothing left to do, and answers.
import { Console } from "node:console";
import fs from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { Writable } from "node:stream";
import { pathToFileURL } from "node:url";
import { receiveMessageOnPort, workerData } from "node:worker_threads";

const { port, asked, answered } = workerData;
const compiled = new Map();
let runs = 0;
let unread;
let written;

/** As `require`, but a file is compiled only once, and evaluated anew for each set of `modules`. */
function load(path, modules) {
  if (modules.has(path)) return modules.get(path).exports;
  if (!compiled.has(path)) {
    const source = fs.readFileSync(path, "utf8").replace(/^#!.*/, "");
    compiled.set(path, new Function("module", "exports", "require", "__filename", "__dirname", source));
  }
  const require = (name) =>
    name.startsWith(".") ? load(resolve(dirname(path), name), modules) : createRequire(path)(name);
  const module = { exports: {}, require };
  modules.set(path, module);
  compiled.get(path)(module, module.exports, require, path, dirname(path));
  return module.exports;
}

const { readSync, writeSync } = fs;
fs.readSync = (fd, ...rest) => {
  if (fd !== 0) return readSync(fd, ...rest);
  const [into, at, length] = rest;
  const count = unread.copy(into, at, 0, Math.min(length, unread.length));
  unread = unread.subarray(count);
  return count;
};
fs.writeSync = (fd, ...rest) => {
  if (fd > 2) return writeSync(fd, ...rest);
  const [bytes, at = 0] = rest;
  written.push({ fd, bytes: bytes.subarray(at) });
  return bytes.length - at;
};
const streamTo = (fd) =>
  new Writable({
    write(bytes, _, done) {
      fs.writeSync(fd, bytes);
      done();
    },
  });
globalThis.console = new Console(streamTo(1), streamTo(2));

async function run(script) {
  if (script.endsWith(".cjs")) return load(script, new Map());
  // Node's realpathSync leaves links unresolved when the last thing that was stat'ed is a pipe, as after a command.
  fs.statSync(script);
  // Node's status for a top-level await that never settles.
  process.exitCode = 13;
  await import(`${pathToFileURL(script)}?${runs++}`);
  if (process.exitCode === 13) process.exitCode = undefined;
}

function runNext() {
  Atomics.wait(asked, 0, 0);
  Atomics.store(asked, 0, 0);
  const { script, args, input } = receiveMessageOnPort(port).message;
  process.argv = [process.execPath, script, ...args];
  process.exitCode = undefined;
  unread = Buffer.from(input);
  written = [];
  setImmediate(run, script);
}

function answer(crash) {
  const [stdout, stderr, output] = [[1], [2], [1, 2]].map((fds) =>
    Buffer.concat(written.filter(({ fd }) => fds.includes(fd)).map(({ bytes }) => bytes)).toString(),
  );
  port.postMessage({ status: process.exitCode ?? 0, stdout, stderr, output, crash });
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
  runNext();
}

process.on("beforeExit", () => answer()).on("uncaughtException", answer);
runNext();
