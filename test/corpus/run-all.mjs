#!/usr/bin/env node
// Puts every DTB below a folder through `run` and `replay --verify`, and lists the boards that the model
// leaves stuck.
//
//   npm run build && node test/corpus/run-all.mjs /usr/lib/linux-image-6.12.0
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { stuckIn } from "../../dist/src/boot/simulate/summary.js";
import { scenarioFromDtb, simulate, toLog, verify } from "../../dist/src/index.js";
import { readLog } from "../../dist/src/model/event-log/read-log.js";
import { foldLog } from "../../dist/src/model/event-log/replay.js";
import { chainOf, describeRoot } from "../../dist/src/model/event-log/stuck.js";

const [folder] = process.argv.slice(2);
const files = folder ? readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".dtb")) : [];
if (files.length === 0) {
  console.error("usage: run-all.mjs FOLDER, with DTBs somewhere below it");
  process.exit(2);
}

const count = { verified: 0, stuck: 0, events: 0 };
for (const file of files) {
  try {
    const lines = [];
    await simulate(scenarioFromDtb(readFileSync(join(folder, file))))
      .pipe(toLog())
      .forEach((line) => void lines.push(line));
    const state = foldLog(readLog(lines));
    const divergence = verify(lines);
    if (divergence) throw new Error(`it diverges at event ${divergence.recorded.seq}`);
    if (state.ending?.type !== "run.settled") throw new Error(`it ends with ${state.ending?.type}`);
    count.verified++;
    count.events += state.seq;
    const chains = stuckIn(state).map((device) => chainOf(state, device));
    const ends = new Set(
      chains.map((chain) => `${chain.slice(-2).join(" <- ")} ${describeRoot(state, chain.at(-1))}`),
    );
    if (ends.size > 0) count.stuck++;
    for (const end of ends) console.log(`${file}: ${end}`);
  } catch (error) {
    console.log(`${file}: FAILED: ${error.message}`);
  }
}
console.log(
  `${count.verified}/${files.length} boards run and verify, in ${count.events} events; ${count.stuck} have a stuck device`,
);
process.exitCode = count.verified === files.length ? 0 : 1;
