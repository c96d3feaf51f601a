import type { BootState } from "../../model/event-log/boot-state.js";
import { type LogHeader, originOf } from "../../model/event-log/header.js";
import { isStuck } from "../../model/event-log/stuck.js";
import { counted, type Line, styled } from "../../text/styled.js";
import { MOST_NAMES, someOf } from "./some-of.js";
import { stuckTrees } from "./stuck-tree.js";

const MOST_RETRIED = 3;

export const stuckIn = (state: BootState): string[] =>
  [...state.devices.values()].filter((device) => isStuck(state, device)).map(({ name }) => name);

/** Whether the state deserves exit status 1. */
export const hasFinding = (state: BootState): boolean =>
  (state.ending !== undefined && (state.ending.type !== "run.settled" || state.awaitedRoot !== undefined)) ||
  stuckIn(state).length > 0;

function verdictOf({ ending, seq, isObserved, awaitedRoot }: BootState, stuck: number, isFinal: boolean) {
  if (ending?.type === "run.livelocked")
    return styled(
      "red",
      `never settles: ${someOf(ending.devices)} ${ending.devices.length === 1 ? "is" : "are"} probed for ever`,
    );
  if (ending?.type === "run.deadlocked")
    return styled(
      "red",
      `deadlock of ${counted(ending.threads.length, "thread")}: ${someOf(ending.threads)}`,
    );
  if (!isFinal)
    return styled("yellow", `at event ${seq}, ${counted(stuck, "device is", "devices are")} waiting`);
  if (awaitedRoot !== undefined) return styled("red", `the boot waits for its root device ${awaitedRoot}`);
  return stuck > 0
    ? styled("red", `${counted(stuck, "device is", "devices are")} stuck`)
    : styled("green", isObserved ? "the log shows nothing stuck" : "nothing is stuck");
}

/**
 * What a person wants to know of a run: what bound, what is stuck and on what, and who was retried most. The
 * `driverless` devices are told of elsewhere.
 */
export function summaryText(
  source: string,
  header: LogHeader,
  state: BootState,
  isFinal = state.ending !== undefined,
  driverless?: ReadonlySet<string>,
): Line[] {
  const devices = [...state.devices.values()];
  const stuck = stuckIn(state);
  const shownAs = (shown: string) =>
    devices.flatMap(({ name, observed }) => (observed === shown ? name : []));
  const idle = devices.filter(
    (device) =>
      device.snapshot.value === "unbound" &&
      !isStuck(state, device) &&
      !/working|uncertain|hung/.test(device.observed ?? ""),
  );
  const bound = devices.filter(({ snapshot }) => snapshot.value === "bound");
  const retried = devices.filter(({ deferrals }) => deferrals > 0).sort((a, b) => b.deferrals - a.deferrals);
  const { attempts, deferrals } = state.totals;
  const { awaitedRoot, timedOutAt } = state;
  const waiting = isFinal && awaitedRoot !== undefined ? [awaitedRoot, ...stuck] : stuck;
  const triggers =
    header.origin === "observed" && state.triggerCount === 0
      ? ""
      : `, ${counted(state.triggerCount, "trigger")}`;
  // At its default level a kernel prints no bind and no deferral, and counts of them would mislead.
  const isSilent = state.isObserved && bound.length + deferrals === 0;
  const among = `${counted(devices.length, "device")}${state.isObserved ? " in the log" : ""}`;
  const boundNames =
    bound.length > 0 && bound.length <= MOST_NAMES ? bound.map(({ name }) => name) : undefined;
  const rows = {
    bound: isSilent ? "" : `${bound.length} of ${among}${boundNames ? `: ${someOf(boundNames)}` : ""}`,
    working: someOf(shownAs("working")),
    uncertain: someOf(shownAs("uncertain")),
    hung: someOf(shownAs("hung")),
    probing: someOf(
      devices.filter(({ snapshot }) => typeof snapshot.value !== "string").map(({ name }) => name),
    ),
    active: someOf([...state.active]),
    failed: someOf(idle.flatMap(({ name, failure }) => (failure ? `${name} (${failure})` : []))),
    [state.isObserved ? "unknown" : "unbound"]: someOf(
      idle.flatMap(({ name, failure }) => (failure || driverless?.has(name) ? [] : name)),
    ),
    timeout: timedOutAt ? `fired at ${Number((timedOutAt / 1000).toFixed(6))} s` : "",
    cost: isSilent ? "" : `${counted(attempts, "attempt")}, ${counted(deferrals, "deferral")}${triggers}`,
    retried: retried
      .slice(0, MOST_RETRIED)
      .map(({ name, deferrals }) => `${name} (${counted(deferrals, "deferral")})`)
      .join(", "),
  };
  return [
    [styled("bold", source), ` (${originOf(header).join(", ")}): `, verdictOf(state, stuck.length, isFinal)],
    ...(waiting.length > 0 ? ["", ...stuckTrees(state, waiting)] : []),
    ...(Object.values(rows).some(Boolean) ? [""] : []),
    ...Object.entries(rows).flatMap(([label, text]): Line[] =>
      text ? [["  ", styled("dim", label.padEnd(rows.uncertain ? 11 : 9)), text]] : [],
    ),
  ];
}

/** What /sys/kernel/debug/devices_deferred would hold: a name and a reason for each pending device. */
export const deferredRows = (state: BootState): string[][] =>
  [...state.pending].map((name) => [name, state.devices.get(name)?.reason ?? ""]);
