import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { parseScenario, scenarioFromDtb, simulate } from "../../../src/index.js";
import { logHeader } from "../../../src/model/event-log/header.js";
import { LogPlayer } from "../../../src/model/inspect/log-player.js";

const example = (name) => readFileSync(new URL(`../../../docs/examples/${name}`, import.meta.url));

/** Keeps the last snapshot of each actor under the root, as JSON would have it. */
function lastSnapshots() {
  const last = {};
  const next = ({ type, actorRef: { id }, snapshot, event }) => {
    if (type !== "@xstate.snapshot" || id === "driver-core" || event.type === "xstate.stop") return;
    last[id] = JSON.parse(JSON.stringify([snapshot.value, { ...snapshot.context, listed: undefined }]));
  };
  return { last, next };
}

it.each([
  ["a board", scenarioFromDtb(example("board.dtb")), {}],
  ["a race", parseScenario(String(example("race.json"))), { seed: 3 }],
])(
  "the log of %s leaves the coordinator, the worker and each device as the run left them",
  async (_, scenario, options) => {
    const [live, replayed] = [lastSnapshots(), lastSnapshots()];
    const player = new LogPlayer(logHeader(options), replayed);
    await simulate(scenario, { ...options, inspect: live }).forEach((event) => void player.play(event));
    expect(Object.keys(live.last).length).toBeGreaterThan(3);
    expect(replayed.last).toEqual(live.last);
  },
);

it("a device that the log removes is stopped", () => {
  const statuses = [];
  const next = ({ actorRef, snapshot }) => actorRef.id === "a" && snapshot && statuses.push(snapshot.status);
  const player = new LogPlayer(logHeader({}), { next });
  for (const [seq, type] of ["device.added", "device.removed"].entries())
    player.play({ seq, type, device: "a" });
  expect([statuses[0], statuses.at(-1)]).toEqual(["active", "stopped"]);
});
