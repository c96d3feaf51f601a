import { errnoWords } from "../../../machines/errno.js";
import type { Session } from "./session.js";

/** How the selected device stands at the chosen event, in words that follow its name and its state. */
export function statusOf(session: Session): string {
  const {
    selected,
    state,
    wait: { chain, root },
  } = session;
  if (!selected) return "";
  const device = state.devices.get(selected.name);
  const look = session.lookOf(selected.name);
  if (root?.name === selected.name && look !== "failed")
    return root.summary.startsWith(`${root.name} `) ? root.summary.slice(root.name.length + 1) : root.summary;
  if (look === "working") return "by the signs in the log, which does not show it bind";
  if (device?.observed === "uncertain") return "has deferred, and the log does not show what became of it";
  if (look === "unknown") return "as far as the log shows";
  const [, blocker] = chain;
  if (!device && selected.changes[0]?.look === "unknown") return "is on the list that is being printed";
  if (!device) {
    if (blocker === undefined) return state.isObserved ? "is not in the log so far" : "is not registered";
    return blocker === selected.parent ? `is not registered until ${blocker} binds` : `waits for ${blocker}`;
  }
  const { driver, failure, reason, waitsFor } = device;
  if (look === "bound") return driver === undefined ? "" : `to ${driver}`;
  if (look === "probing") return driver === undefined ? "" : `with ${driver}`;
  const waits = blocker === undefined ? "" : `waits for ${blocker}`;
  if (look === "failed" && failure)
    return `with ${failure} (${errnoWords(failure)})${blocker === undefined ? "" : `, for want of ${blocker}`}`;
  if (look === "unbound") return waits;
  if (!waits && waitsFor !== undefined) return `waits for a retry, now that ${waitsFor} is bound`;
  return `${waits || "waits for a retry"}${reason ? ` (${reason})` : ""}`;
}
