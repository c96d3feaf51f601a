import { someOf } from "../../boot/simulate/some-of.js";
import type { BootState } from "../../model/event-log/boot-state.js";
import type { LogHeader } from "../../model/event-log/header.js";
import { counted } from "../../text/styled.js";
import { lookOf } from "./look.js";

export interface Verdict {
  /** `open`: the recording does not settle the matter. */
  readonly tone: "good" | "bad" | "open";
  readonly headline: string;
}

const MOST_NAMES = 3;

/** The first thing to read. `isFinal` says that nothing more would have happened. */
export function verdictOn(state: BootState, header: LogHeader, stuck: number, isFinal: boolean): Verdict {
  const { ending } = state;
  const devicesAre = (count: number) => counted(count, "device is", "devices are");
  if (ending?.type === "run.livelocked") {
    const looping = `${someOf(ending.devices, MOST_NAMES)} ${ending.devices.length === 1 ? "is" : "are"}`;
    return { tone: "bad", headline: `Never settles: ${looping} probed for ever` };
  }
  if (ending?.type === "run.deadlocked")
    return { tone: "bad", headline: `Deadlock of ${someOf(ending.threads, MOST_NAMES)}` };
  if (!isFinal) return { tone: "open", headline: `${devicesAre(stuck)} waiting so far` };
  if (header.origin === "counterexample" && (stuck === 0 || !ending))
    return { tone: "bad", headline: `The check fails at event ${state.seq}` };
  if (state.awaitedRoot !== undefined)
    return { tone: "bad", headline: `The boot waits for its root device, ${state.awaitedRoot}` };
  if (stuck > 0) return { tone: "bad", headline: `${devicesAre(stuck)} stuck` };
  const failed = [...state.devices.values()].filter(
    (device) => lookOf(device, state.isObserved) === "failed",
  ).length;
  const nothing = state.isObserved ? "The log shows nothing stuck" : "Nothing is stuck";
  const uncertain = [...state.devices.values()].filter(({ observed }) => observed === "uncertain").length;
  if (uncertain > 0) return { tone: "open", headline: `${nothing}, but ${devicesAre(uncertain)} uncertain` };
  return failed > 0
    ? { tone: "open", headline: `${nothing}, but ${counted(failed, "device")} failed to probe` }
    : { tone: "good", headline: nothing };
}
