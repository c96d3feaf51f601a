import { describeEvent } from "../../../model/event-log/describe-event.js";
import type { Lane } from "../../model/history.js";
import { indexUpTo } from "../../model/search.js";
import type { Session } from "../../model/session.js";
import type { Commands } from "../commands.js";
import { fill, h } from "../dom.js";
import { figure } from "../parts.js";
import type { Scale } from "./plot.js";

/** The pointer takes a marked event that is within this many pixels. */
const SNAP = 5;
const WHEEL_ZOOM = 1.006;
const TIP_OFFSET = 14;

const tip = document.body.appendChild(h("div", { class: "tip", hidden: "", "aria-hidden": "true" }));

export interface Surface {
  readonly canvas: HTMLCanvasElement;
  scale(): Scale;
  laneAtY?(y: number): Lane | undefined;
}

/** Lets the pointer choose, scrub, zoom and pan on a canvas, and says which event lies under it. */
export function attachPointer(session: Session, commands: Commands, surface: Surface): void {
  const { canvas } = surface;
  const { history } = session;
  const placeOf = ({ clientX, clientY }: MouseEvent) => {
    const { left, top } = canvas.getBoundingClientRect();
    const x = Math.max(0, Math.min(clientX - left, surface.scale().width));
    return { x, at: surface.scale().seqAt(x), lane: surface.laneAtY?.(clientY - top) };
  };
  const markedNear = ({ x, at, lane }: ReturnType<typeof placeOf>) => {
    const seqs = surface.laneAtY ? (lane?.events ?? []) : history.triggers;
    const index = indexUpTo(seqs, at);
    const scale = surface.scale();
    const distance = (seq: number) => Math.abs(scale.x(seq + 0.5) - x);
    const [nearest] = seqs.slice(Math.max(0, index), index + 2).sort((a, b) => distance(a) - distance(b));
    if (nearest === undefined) return undefined;
    return distance(nearest) <= Math.max(SNAP, scale.x(nearest + 0.5) - scale.x(nearest))
      ? nearest
      : undefined;
  };

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    const place = placeOf(event);
    canvas.setPointerCapture(event.pointerId);
    tip.hidden = true;
    // A finger may be about to scroll the lanes.
    if (event.pointerType === "touch") return;
    session.select(place.lane?.name);
    commands.goTo(markedNear(place) ?? Math.floor(place.at));
  });
  canvas.addEventListener("pointerup", (event) => {
    if (event.pointerType !== "touch") return;
    const { at, lane } = placeOf(event);
    session.select(lane?.name);
    commands.goTo(Math.floor(at));
  });
  canvas.addEventListener("pointermove", (event) => {
    const place = placeOf(event);
    const { from, to } = session.eventsInView;
    if (canvas.hasPointerCapture(event.pointerId))
      return commands.goTo(Math.floor(Math.max(from, Math.min(place.at, to - 0.5))));
    const marked = history.events[(markedNear(place) ?? 0) - 1];
    tip.hidden = !marked;
    if (!marked) return;
    fill(tip, h("b", {}, figure(marked.seq)), ` ${describeEvent(marked)}`);
    tip.style.left = `${Math.max(0, Math.min(event.clientX + TIP_OFFSET, innerWidth - tip.offsetWidth - TIP_OFFSET))}px`;
    tip.style.top = `${event.clientY + TIP_OFFSET}px`;
  });
  canvas.addEventListener("pointerleave", () => {
    tip.hidden = true;
  });
  const onWheel = (event: WheelEvent) => {
    const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    tip.hidden = true;
    if (event.ctrlKey || event.metaKey)
      session.zoomBy(WHEEL_ZOOM ** -event.deltaY, surface.scale().placeAt(placeOf(event).x));
    else if (sideways) session.panBy((event.deltaX || event.deltaY) / surface.scale().pixelsPerUnit);
    else return;
    event.preventDefault();
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}
