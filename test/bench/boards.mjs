import { execFileSync } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bin, execute, node, peakMegabytes, sideBySide } from "./measure.mjs";

const NEEDS_BOARD = "--board DTB and --config FILE";

const inStarts = (rounds, args, atMost) => {
  const [ours, theirs] = sideBySide(
    rounds,
    () => node(bin, ...args),
    () => node("-e", "0"),
  );
  return { ours, theirs, atMost };
};

function pendingLog(path, devices) {
  const lines = devices.map(
    (name) => `[   11.000000] platform ${name}: deferred probe pending: (reason unknown)`,
  );
  writeFileSync(path, ["[    0.000000] Linux version 6.12.0 (a@b) #1", ...lines, ""].join("\n"));
  return path;
}

export const drivers = ({ board, config }) =>
  board && config ? inStarts(15, ["drivers", board, "--config", config], 3) : NEEDS_BOARD;

/** The boot that the board has when the supplier with the most consumers has failed without a word. */
export function whyOnBoard({ board, config, scratch }) {
  if (!board || !config) return NEEDS_BOARD;
  const json = (...args) => {
    try {
      return JSON.parse(execFileSync(process.execPath, [bin, ...args, "--json"], { maxBuffer: 1 << 28 }));
    } catch (error) {
      return JSON.parse(error.stdout);
    }
  };
  const consumers = new Map();
  for (const { supplier } of json("graph", board).links)
    consumers.set(supplier, (consumers.get(supplier) ?? 0) + 1);
  const [[busiest]] = [...consumers].sort((a, b) => b[1] - a[1]);
  const { pending } = json("run", board, "--fail", busiest);
  const log = pendingLog(join(scratch, "board.txt"), pending);
  return {
    ...inStarts(15, ["why", log, "--dtb", board, "--config", config], 4),
    note: `${pending.length} stuck`,
  };
}

/** A chain of stuck devices, of which each also has a silent supplier of its own. */
export function manyStuck({ scratch }) {
  const names = Array.from({ length: 5000 }, (_, i) => `d${i}`);
  const nodes = names.map(
    (
      name,
      i,
    ) => `${name}: ${name} { compatible = "acme,${name}"; #reset-cells = <0>; resets = <${i > 0 ? `&d${i - 1}` : ""} &s${i}>; };
      s${i}: s${i} { compatible = "acme,s${i}"; #reset-cells = <0>; };`,
  );
  const tree = join(scratch, "many.dtb");
  // dtc's parser holds all the nodes of one block on its stack.
  const input = `/dts-v1/; / { compatible = "acme,many"; };\n${nodes.map((text) => `/ { ${text} };`).join("\n")}`;
  execFileSync("dtc", ["-q", "-o", tree, "-"], { input });
  const args = ["why", pendingLog(join(scratch, "many.txt"), names), "--dtb", tree];
  const peak = peakMegabytes(bin, ...args);
  return { ...inStarts(3, args, 40), alsoHolds: peak <= 512, note: `peak ${peak} MB` };
}

export function index({ source, scratch }) {
  if (!source) return "--source DIR";
  const withNoCache = () => {
    process.env.XDG_CACHE_HOME = mkdtempSync(join(scratch, "cache-"));
    node(bin, "drivers", "--match", "fixed-clock", "--source", source);
  };
  const [ours, theirs] = sideBySide(3, withNoCache, () => execute("grep", ["-rc", "of_device_id", source]));
  return { ours, theirs, atMost: 10 };
}
