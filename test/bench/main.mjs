// Measures each speed target beside what it is compared with. docs/figures.md has the results and the method.
//
//   npm run bench -- [--boot DIR] [--dtbs DIR] [--board DTB --config FILE] [--source DIR] [NAME...]
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { drivers, index, manyStuck, whyOnBoard } from "./boards.mjs";
import { attempt, reach, replay, scale, verdict } from "./engine.mjs";
import { root, time } from "./measure.mjs";
import { graph, longBoot, longLog, why } from "./readers.mjs";

const RATIOS = {
  attempt,
  scale,
  replay,
  why,
  longLog,
  longBoot,
  whyOnBoard,
  manyStuck,
  drivers,
  index,
  graph,
  verdict,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    boot: { type: "string", default: join(root, "docs/examples") },
    ...Object.fromEntries(["dtbs", "board", "config", "source"].map((name) => [name, { type: "string" }])),
  },
});
const isWanted = (name) => positionals.length === 0 || positionals.includes(name);
const scratch = mkdtempSync(join(tmpdir(), "reprobe-bench-"));

console.log(`Node ${process.version} on ${cpus().length} × ${cpus()[0]?.model}`);
try {
  for (const [name, measure] of Object.entries(RATIOS).filter(([each]) => isWanted(each))) {
    const result = measure({ ...values, scratch });
    if (typeof result === "string") {
      console.log(`${name.padEnd(10)} not measured: it needs ${result}`);
      continue;
    }
    const { ours, theirs, atMost, alsoHolds = true, note } = result;
    const ratio = (value) =>
      atMost < 1 ? `${(1 / value).toFixed(1)} times faster` : `${value.toFixed(1)} times as long`;
    const verdictText = ours / theirs <= atMost && alsoHolds ? "met" : "MISSED";
    const figures = `${time(ours)} against ${time(theirs)}: ${ratio(ours / theirs)}`;
    console.log(
      `${name.padEnd(10)} ${figures}; target ${ratio(atMost)}, ${verdictText}${note ? ` (${note})` : ""}`,
    );
  }
  if (isWanted("reach")) {
    console.log("reach");
    reach();
  }
} finally {
  rmSync(scratch, { recursive: true });
}
