import { someOf } from "../../boot/simulate/some-of.js";
import { originOf } from "../../model/event-log/header.js";
import { counted } from "../../text/styled.js";
import type { Lane } from "../model/history.js";
import { lookOf } from "../model/look.js";
import type { Session } from "../model/session.js";
import type { Root } from "../model/trouble.js";
import { verdictOn } from "../model/verdict.js";
import { aliasOf } from "../model/wording.js";
import { button, type Child, fill, h, type Panel, whenChanged } from "./dom.js";
import { figure, icon, iconButton } from "./parts.js";

const MOST_ROOTS = 50;
const MOST_NAMES = 3;
const TONE_ICONS = { good: "tick", bad: "alert", open: "alert" } as const;

export const ROOT_WORDS: Record<Root["certainty"], string> = {
  proven: "root cause",
  likely: "likely cause",
  unexplained: "unexplained",
};

function detailsOf(roots: readonly Root[]): Child {
  const evidence = roots.flatMap((root) => root.evidence);
  const advice = new Set(roots.flatMap((root) => root.advice));
  const lines = [
    ...evidence.map(({ file, line, text }) => {
      const place = `${file.split("/").at(-1)}${line === null ? "" : `:${line}`}`;
      return h("p", {}, h("span", { class: "muted" }, `${place} `), h("code", {}, text));
    }),
    ...[...advice].map((text) => h("p", {}, h("b", {}, "Next: "), text)),
  ];
  return lines.length > 0 && h("details", {}, h("summary", {}, "Evidence"), ...lines);
}

function item(roots: readonly Root[], show: (name: string) => void, ...words: Child[]): Child {
  const [first] = roots;
  if (!first) return undefined;
  const tag = h("span", { class: `tag ${first.certainty}` }, ROOT_WORDS[first.certainty]);
  const act = () => show(first.name);
  return h(
    "li",
    {},
    button({ class: "root", title: "Select it" }, act, tag, h("span", {}, ...words)),
    detailsOf(roots),
  );
}

function wordsOf({ name, summary, blocks, fix = [] }: Root, lane: Lane | undefined): Child[] {
  const at = summary.indexOf(name);
  const alias = aliasOf(lane);
  const named = [
    summary.slice(0, at),
    h("code", {}, name),
    alias && ` (${alias})`,
    summary.slice(at + name.length),
  ];
  return [
    ...(at < 0 ? [summary] : named),
    blocks > 0 && h("span", { class: "muted" }, ` · holds back ${counted(blocks, "device")}`),
    fix.length > 0 && h("span", {}, " · fix: ", h("code", {}, fix.join(", "))),
  ];
}

/** A line for each cause, and one for all the devices that have none. */
function rootItems({ trouble: { roots, stuck }, history }: Session, show: (name: string) => void): Child[] {
  const causes = roots.filter(({ certainty }) => certainty !== "unexplained");
  const open = roots.filter(({ certainty }) => certainty === "unexplained");
  const unexplained = (areStuck: boolean, words: string) => {
    const some = open.filter(({ name }) => stuck.has(name) === areStuck);
    const names = someOf(
      some.map(({ name }) => name),
      MOST_NAMES,
    );
    return item(some.slice(0, MOST_ROOTS), show, `the input does not show ${words} ${names}`);
  };
  return [
    ...causes
      .slice(0, MOST_ROOTS)
      .map((root) => item([root], show, ...wordsOf(root, history.lanes.get(root.name)))),
    causes.length > MOST_ROOTS &&
      h("li", { class: "muted" }, `and ${counted(causes.length - MOST_ROOTS, "more root")}`),
    unexplained(true, "what holds back"),
    unexplained(false, "what became of"),
  ];
}

function misstepItem(session: Session): Child {
  const { misstep } = session;
  if (!misstep) return undefined;
  const act = () => {
    session.seek(misstep.seq);
    session.select(misstep.device);
  };
  const tag = h("span", { class: "tag proven" }, "goes wrong");
  const words = h("span", {}, `at event ${figure(misstep.seq)}: ${misstep.words}`);
  return h("li", {}, button({ class: "root", title: "Go there" }, act, tag, words));
}

function factsOf({ history: { end, length } }: Session): string[] {
  const bound = [...end.devices.values()].filter(
    (device) => lookOf(device, end.isObserved) === "bound",
  ).length;
  // At its default level a kernel prints no bind and no deferral, and counts of them would mislead.
  if (end.isObserved && bound + end.totals.deferrals === 0) return [counted(length, "event")];
  return [
    `${figure(bound)} of ${counted(end.devices.size, "device")} ${end.isObserved ? "seen to bind" : "bound"}`,
    counted(end.totals.deferrals, "deferral"),
    counted(length, "event"),
  ];
}

/** How the recording ends, whichever event is chosen: the verdict, then the root causes. */
export function verdictPanel(session: Session, showHelp: () => void): Panel {
  const { history, recording } = session;
  const verdict = h("div", { class: "verdict" });
  const about = h("div", { class: "about" });
  const ifChanged = whenChanged();
  const showRoot = (name: string) => {
    session.seek(history.length);
    session.select(name);
  };
  const update = () => {
    const { stuck } = session.trouble;
    const { tone, headline } = verdictOn(history.end, history.header, stuck.size, session.isFinal);
    document.title = `${headline} · ${recording.source} · reprobe`;
    fill(
      verdict,
      h("span", { class: `badge ${tone}` }, icon(session.isFinal ? TONE_ICONS[tone] : "clock")),
      h("h1", {}, headline),
      h(
        "ul",
        { class: "roots", "aria-label": "Root causes and notes" },
        misstepItem(session),
        ...(session.isFinal ? rootItems(session, showRoot) : []),
        ...session.notes.map((note) => h("li", { class: "note" }, h("span", { class: "tag" }, "note"), note)),
      ),
    );
    fill(
      about,
      h(
        "p",
        {},
        session.isLive && h("span", { class: "tag live" }, "live"),
        h("b", { title: recording.source }, recording.source),
      ),
      h("p", { class: "muted" }, originOf(history.header).join(", ")),
      h("p", { class: "muted" }, factsOf(session).join(" · ")),
    );
  };
  return {
    element: h(
      "header",
      { class: "top" },
      verdict,
      about,
      iconButton("keys", "Keyboard shortcuts", "?", showHelp),
    ),
    draw: () => ifChanged([session.trouble], update),
  };
}
