#!/usr/bin/env node
// For each module that some board's device needs, simulates one such board without it, and gives `diagnose()` the
// lines that Linux 6.12 would print at the timeout, with the tree. A driver's own reason is always left out.
// The simulator and the diagnosis share the board's waits, so this tests the ranking, and not those waits.
//
//   npm run build && node test/corpus/withhold-drivers.mjs /usr/lib/linux-image-6.12.0
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { diagnose } from "../../dist/src/boot.js";
import { scenarioFromDtb, simulate } from "../../dist/src/index.js";
import { deriveBoard } from "../../dist/src/linux/board/board.js";
import { readDtb } from "../../dist/src/linux/devicetree/read-dtb.js";
import { bestMatch, openKernel } from "../../dist/src/linux/drivers/kernel.js";

const files = process.argv.slice(2).flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(".dtb"))
    .sort()
    .map((name) => join(folder, name)),
);
if (files.length === 0) {
  console.error("usage: withhold-drivers.mjs FOLDER..., with DTBs somewhere below them");
  process.exit(2);
}

async function linesOf(scenario) {
  const buses = new Map(scenario.devices.map(({ name, bus }) => [name, bus]));
  const [lines, reasons] = [[], new Map()];
  await simulate(scenario).forEach(({ type, device, reason }) => {
    if (type === "probe.started") reasons.delete(device);
    if (reason?.includes("supplier")) reasons.set(device, reason);
    if (type === "dependency.ignored") lines.push(`x ${device}: deferred probe timeout, ignoring dependency`);
    if (type === "probe.failed") lines.push(`x ${device}: probe with driver x failed with error -110`);
    if (type === "timeout.pending")
      lines.push(
        `${buses.get(device)} ${device}: deferred probe pending: ${reasons.get(device) ?? "(reason unknown)"}`,
      );
  });
  return lines.map((line) => `[   12.000000] ${line}\n`).join("");
}

const kernel = openKernel();

/** The nodes of the suppliers that each module drives. */
function suppliersIn(tree) {
  const nodes = new Map();
  for (const { supplier } of deriveBoard(readDtb(tree)).links) {
    const match = supplier.device && bestMatch(kernel.driversForNode(supplier.node, supplier.device.bus));
    if (match?.canBeModule)
      nodes.set(match.module, (nodes.get(match.module) ?? new Set()).add(supplier.node.path));
  }
  return nodes;
}

function gradeOf({ causes, questions }, isIt) {
  if (causes.some(isIt)) return causes.every(isIt) ? "the only cause" : "one of the causes";
  const others = [
    ...causes.flatMap(({ rivals }) => rivals),
    ...questions.flatMap(({ candidates }) => candidates),
  ];
  if (others.some(isIt)) return causes.length > 0 ? "a rival" : "a candidate";
  return causes.length > 0 ? "wrong" : "no answer";
}

const [tried, counts] = [new Set(), {}];
for (const file of files) {
  const tree = readFileSync(file);
  const untried = [...suppliersIn(tree)].filter(([module]) => !tried.has(module));
  if (untried.length === 0 || (await linesOf(scenarioFromDtb(tree)))) continue;
  for (const [module, nodes] of untried) {
    const log = await linesOf(scenarioFromDtb(tree, { blacklist: [module] }));
    if (!log) continue;
    tried.add(module);
    const answer = diagnose({ logs: [log], tree });
    const isIt = ({ node, fix }) => nodes.has(node) || fix?.module === module;
    const isProven = answer.causes.some((cause) => cause.certainty === "proven" && !isIt(cause));
    const grade = isProven ? "wrongly proven" : gradeOf(answer, isIt);
    counts[grade] = (counts[grade] ?? 0) + 1;
    if (/wrong|no answer|rival/.test(grade)) console.log(`${basename(file)} without ${module}: ${grade}`);
  }
}
console.log(`${tried.size} modules withheld:`, counts);
