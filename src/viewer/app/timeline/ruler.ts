import { timeInWords } from "../../model/axis.js";
import type { History, Stretch } from "../../model/history.js";
import { lastUpTo } from "../../model/search.js";
import type { Session } from "../../model/session.js";
import { ticksOf } from "../../model/zoom.js";
import { fill, h, whenChanged } from "../dom.js";
import { figure } from "../parts.js";
import { drawGuides, drawTriggerMark, forTriggers } from "./draw-marks.js";
import { playhead } from "./playhead.js";
import { forSpaced, type Plot, paint, plotKey, plotOn, type Scale } from "./plot.js";

const ROW = 16;
const MOST_THREAD_ROWS = 5;
const TICK_GAP = 90;
/** In milliseconds. */
const LEAST_TIME_STEP = 0.001;

interface ThreadRow {
  readonly label: string;
  readonly threads: readonly (readonly Stretch[])[];
}

/**
 * A lone thread needs no row, nor does a kernel log, which hardly tells them apart. The last row may be
 * shared.
 */
function threadRowsOf({ threads, end }: History): ThreadRow[] {
  if (threads.size < 2 || end.isObserved) return [];
  const rows = [...threads].map(([label, stretches]) => ({ label, threads: [stretches] }));
  if (rows.length <= MOST_THREAD_ROWS) return rows;
  // The main thread and the worker keep rows of their own.
  rows.sort((a, b) => Number(a.label.startsWith("async:")) - Number(b.label.startsWith("async:")));
  const rest = rows.splice(MOST_THREAD_ROWS - 1);
  return [...rows, { label: `${figure(rest.length)} more`, threads: rest.flatMap((row) => row.threads) }];
}

type Label = readonly [text: string, x: number, colour: string, weight?: number];

/** One row of labels, of which the earlier ones take the room that they need. */
function drawLabels(plot: Plot, labels: readonly Label[], y: number): void {
  const { pen, palette, scale } = plot;
  const taken: [number, number][] = [];
  for (const [text, middle, colour, weight = 400] of labels) {
    pen.font = `${weight} ${palette.font}`;
    const { width } = pen.measureText(text);
    const x = Math.max(0, Math.min(middle - width / 2, scale.width - width - 2));
    if (middle < 0 || middle > scale.width || taken.some(([from, to]) => x < to + 8 && x + width > from - 8))
      continue;
    taken.push([x, x + width]);
    paint(plot, colour).fillText(text, x, y + ROW - 4);
  }
}

/**
 * The axis in use has round numbers, and the other says what it has reached at each. The events' row gives
 * way to the milestones.
 */
function drawAxes(plot: Plot, { history, misstep }: Session): void {
  const { palette, scale } = plot;
  const byTime = scale.axis.kind === "time";
  const ticks = ticksOf(scale.span, scale.width / TICK_GAP, byTime ? LEAST_TIME_STEP : 1);
  const marks = ticks.map((tick) => {
    const seq = Math.floor(scale.axis.seqAt(tick));
    const x = byTime ? scale.xOfPlace(tick) : scale.x(seq + 0.5);
    return { x, seq, time: byTime ? tick : (history.times[seq] ?? 0) };
  });
  const wrong: Label[] = misstep ? [["goes wrong", scale.x(misstep.seq + 0.5), palette.failed, 700]] : [];
  const named = history.milestones.map(
    ({ label, seq }): Label => [label, scale.x(seq + 0.5), palette.ink, 600],
  );
  const numbered = marks.filter(({ seq }, index) => seq !== marks[index - 1]?.seq);
  drawLabels(
    plot,
    [...wrong, ...named, ...numbered.map(({ seq, x }): Label => [figure(seq), x, palette.muted])],
    0,
  );
  if (!history.hasTimes) return;
  const step = byTime ? Math.min(1000, (ticks[1] ?? 0) - (ticks[0] ?? 0)) || LEAST_TIME_STEP : 1;
  const words = (time: number) => timeInWords(time, history.end.isObserved, step);
  drawLabels(
    plot,
    marks.map(({ time, x }): Label => [words(time), x, palette.muted]),
    ROW,
  );
}

function drawThread(plot: Plot, stretches: readonly Stretch[], y: number): void {
  const indexAt = (seq: number) => lastUpTo(stretches, seq, ({ from }) => from);
  const pen = paint(plot, plot.palette.muted, 0.6);
  forSpaced(
    plot,
    indexAt,
    (index) => stretches[index]?.from,
    1,
    (index, x) => pen.fillRect(x, y - 2, Math.max(1, plot.scale.x((stretches[index]?.to ?? 0) + 1) - x), 4),
  );
}

/** The rows that stay above the lanes: the axes of events and of time, the triggers, and when each thread runs. */
export function ruler(session: Session) {
  const { history } = session;
  const labels = h("div", { class: "ruler-labels" });
  const canvas = h("canvas", { "aria-hidden": "true" });
  const head = playhead();
  const [ifChanged, ifStale] = [whenChanged(), whenChanged()];
  let threadRows: ThreadRow[] = [];
  const relabel = () => {
    threadRows = threadRowsOf(history);
    fill(
      labels,
      h("div", {}, "event"),
      history.hasTimes && h("div", {}, "time"),
      h(
        "div",
        {},
        history.end.isObserved && history.triggers.length === 0 ? "triggers (not logged)" : "triggers",
      ),
      ...threadRows.map(({ label }) => h("div", { title: label }, "thread ", h("b", {}, label))),
    );
  };
  const repaint = (scale: Scale) => {
    const top = ROW * (history.hasTimes ? 2 : 1);
    const plot = plotOn(canvas, scale, top + ROW * (1 + threadRows.length) + 3);
    head.element.style.top = `${top + 2}px`;
    drawGuides(plot, session, top);
    forTriggers(plot, history, 3, (x) => drawTriggerMark(plot, x, top + ROW / 2));
    for (const [index, { threads }] of threadRows.entries())
      for (const stretches of threads) drawThread(plot, stretches, top + (index + 1.5) * ROW);
    drawAxes(plot, session);
  };
  return {
    element: h("div", { class: "ruler" }, labels, canvas, head.element),
    canvas,
    draw(scale: Scale) {
      ifChanged([history.threads.size, history.hasTimes], relabel);
      ifStale([...plotKey(scale), history.length, session.misstep], () => repaint(scale));
      head.draw(scale, session);
    },
  };
}
