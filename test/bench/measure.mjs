import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const bin = `${root}dist/bin/reprobe.cjs`;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * The median milliseconds of each job. They take turns, so that a slow spell of the machine falls on all
 * alike.
 */
export function sideBySide(rounds, ...jobs) {
  const times = jobs.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, job] of jobs.entries()) {
      const start = performance.now();
      job();
      times[index].push(performance.now() - start);
    }
  }
  return times.map(median);
}

const REPORT_MEMORY =
  'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

/** Runs a program to its end. Exit status 1 is a finding of reprobe's, and no failure. */
export function execute(command, args) {
  const { status, stderr, error } = spawnSync(command, args, {
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
  });
  if (status !== 0 && status !== 1)
    throw new Error(`${command} ${args[0]} failed: ${error?.message ?? stderr}`);
  return stderr;
}

export const node = (...args) => execute(process.execPath, args);

export const peakMegabytes = (...args) =>
  Math.round(
    Number(
      node("--import", REPORT_MEMORY, ...args)
        .trim()
        .split("\n")
        .at(-1),
    ) / 1024,
  );

export const time = (ms) =>
  ms >= 1000
    ? `${(ms / 1000).toFixed(1)} s`
    : ms >= 1
      ? `${ms.toFixed(0)} ms`
      : `${(ms * 1000).toFixed(1)} µs`;
