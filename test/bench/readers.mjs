import { appendFileSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bin, execute, node, peakMegabytes, sideBySide } from "./measure.mjs";
import { chatter } from "./workloads.mjs";

export function why({ boot }) {
  const logs = ["dmesg.txt", "devices_deferred"]
    .map((name) => join(boot, name))
    .filter((path) => existsSync(path));
  const [ours, theirs] = sideBySide(
    15,
    () => node(bin, "why", ...logs, "--dtb", join(boot, "board.dtb")),
    () => node("-e", "0"),
  );
  return { ours, theirs, atMost: 5 };
}

const SPLIT_LINES = `
let rest = "", count = 0;
require("fs").createReadStream(process.argv[1], "utf8").on("data", (chunk) => {
  const lines = (rest + chunk).split("\\n");
  rest = lines.pop();
  count += lines.length;
});`;

/** `why` on 200 MB that `block` gives piece by piece, against splitting them into lines. */
function onLongLog(scratch, block) {
  const [long, short] = [200e6, 20e6].map((size) => {
    const path = join(scratch, `${size}.txt`);
    writeFileSync(path, "");
    for (let index = 0; statSync(path).size < size; index++) appendFileSync(path, block(index));
    return path;
  });
  const [ours, theirs] = sideBySide(
    3,
    () => node(bin, "why", long),
    () => node("-e", SPLIT_LINES, long),
  );
  const [peak, peakOfShort] = [long, short].map((path) => peakMegabytes(bin, "why", path));
  return {
    ours,
    theirs,
    atMost: 4,
    alsoHolds: peak < 1.5 * peakOfShort,
    note: `peak ${peak} MB, and ${peakOfShort} MB for a tenth of it`,
  };
}

/** A board that was rebooted again and again. */
export function longLog({ boot, scratch }) {
  const text = readFileSync(join(boot, "dmesg.txt"), "utf8");
  const block = text.repeat(Math.ceil(1e6 / text.length));
  return onLongLog(scratch, () => block);
}

/** A board that has logged for weeks since its one boot. */
export function longBoot({ boot, scratch }) {
  const text = readFileSync(join(boot, "dmesg.txt"), "utf8");
  return onLongLog(scratch, (index) => (index === 0 ? text : chatter(index * 10_000, 10_000)));
}

export function graph({ dtbs }) {
  if (!dtbs) return "--dtbs DIR, and dtc";
  const files = readdirSync(dtbs, { recursive: true })
    .filter((name) => name.endsWith(".dtb"))
    .map((name) => join(dtbs, name));
  const [ours, theirs] = sideBySide(
    1,
    () => node(bin, "graph", "--json", ...files),
    () => files.map((file) => execute("dtc", ["-q", "-I", "dtb", "-O", "dts", file])),
  );
  return { ours, theirs, atMost: 1, note: `${files.length} trees` };
}
