import type { Session } from "../model/session.js";

/** Browsers limit how often the address may change. */
const QUIET_MS = 300;

/** Keeps the chosen event and device in the address, so that a link opens the page at the same place. */
export function keepInAddress(session: Session): () => void {
  const read = () => {
    const fields = new URLSearchParams(location.hash.slice(1));
    const [event, device] = [fields.get("event") ?? "", fields.get("device") ?? ""];
    if (/^\d+$/.test(event)) session.seek(Number(event));
    if (session.history.lanes.has(device)) session.select(device);
  };
  const write = () => {
    const fields = new URLSearchParams();
    if (session.cursor !== (session.misstep?.seq ?? session.history.length))
      fields.set("event", String(session.cursor));
    if (session.selected) fields.set("device", session.selected.name);
    history.replaceState(null, "", `#${fields}`);
  };
  read();
  addEventListener("hashchange", read);
  let timer: ReturnType<typeof setTimeout> | undefined;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(write, QUIET_MS);
  };
}
