import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createActor } from "xstate";
import { getShortestPaths, toDirectedGraph } from "xstate/graph";
import * as entry from "../../src/machines.js";
import { lifecycleChart } from "../../src/model/inspect/overview.js";
import { root } from "../support/cli.js";
import { chartOf, edgesOf } from "./charts.js";

const machines = { ...entry };
const { coordinatorMachine, deviceMachine } = machines;

test("docs/machines.md has the machines' charts; `npx vitest run test/machines/public -u` redraws them", async () => {
  const path = join(root, "docs/machines.md");
  const drawn = [];
  const page = readFileSync(path, "utf8").replace(
    /(<!-- (\w+Machine) -->\n).*?(<!-- end -->)/gs,
    (_, start, name, end) => {
      drawn.push(name);
      return `${start}\n${chartOf(machines[name])}\n\n${end}`;
    },
  );
  expect(drawn.toSorted()).toEqual(Object.keys(machines).toSorted());
  await expect(page).toMatchFileSnapshot(path);
});

test.each(Object.entries(machines))("xstate/graph reaches every state of %s", (_, machine) => {
  const leavesOf = ({ children, stateNode }) =>
    children.length > 0 ? children.flatMap(leavesOf) : [stateNode.path.join(".")];
  const paths = getShortestPaths(machine, {
    // Its counters and lists have no end.
    ...(machine === coordinatorMachine && { serializeState: ({ value }) => value }),
  });
  const isReached = (leaf) => paths.some(({ state }) => state.matches(leaf));
  expect(leavesOf(toDirectedGraph(machine)).filter((leaf) => !isReached(leaf))).toEqual([]);
});

test("a machine's input chooses its kernel", () => {
  const kernelWith = (input) => createActor(deviceMachine, { input }).getSnapshot().context.profile.kernel;
  expect([undefined, { kernel: "3.18" }].map(kernelWith)).toEqual(["6.12", "3.18"]);
});

test("each arrow that an inspector draws between the five states is one of the device machine's", () => {
  const arrows = (machine) =>
    edgesOf(machine).map(({ source, event, target }) => `${source.path[0]} ${event} ${target?.path[0]}`);
  expect(arrows(deviceMachine)).toEqual(expect.arrayContaining(arrows(lifecycleChart)));
});
