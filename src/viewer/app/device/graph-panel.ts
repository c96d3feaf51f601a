import { chainRoom, type GraphEdge, type GraphNode, layOutGraph } from "../../model/graph-layout.js";
import { neighbourhoodOf } from "../../model/neighbourhood.js";
import type { Session } from "../../model/session.js";
import { button, fill, h, type Panel, svg, whenChanged } from "../dom.js";
import { deviceAlias, deviceName, figure, lookMark } from "../parts.js";
import { ROOT_WORDS } from "../verdict-panel.js";
import { arrowheads } from "./arrowheads.js";

const RELATIONS = { supplier: "a supplier", chain: "in its chain", consumer: "a consumer" } as const;

const edgeShape = ({ path, isChain, isFamily }: GraphEdge) =>
  svg("path", { d: path, class: `link${isChain ? " waits" : ""}${isFamily ? " family" : ""}` });

/** The devices around the selected one. What it waits for is marked up to the root. */
export function graphPanel(session: Session): Panel {
  const pane = h("div", { class: "pane graph" });
  new ResizeObserver(() => session.onChange?.()).observe(pane);
  const ifChanged = whenChanged();
  let marks: { name: string; slot: HTMLElement; ifMoved: typeof ifChanged }[] = [];

  function nodeShape({ neighbour, role, x, y, width }: GraphNode, { root }: Session["wait"]): HTMLElement {
    const place = (element: HTMLElement) => {
      Object.assign(element.style, { left: `${x}px`, top: `${y}px`, width: `${width}px` });
      return element;
    };
    if ("more" in neighbour) return place(h("div", { class: "node more" }, `${figure(neighbour.more)} more`));
    const { name } = neighbour;
    const isSelf = role === "chain" && name === session.selected?.name;
    const isRoot = role === "chain" && name === root?.name;
    const slot = h("span");
    marks.push({ name, slot, ifMoved: whenChanged() });
    return place(
      button(
        {
          class: `node ${role}${isRoot ? " is-root" : ""}`,
          title: isSelf ? name : `${name}: ${RELATIONS[role]}`,
          "aria-current": isSelf ? "true" : undefined,
        },
        () => session.select(name),
        slot,
        deviceName(name),
        deviceAlias(session.history.lanes.get(name)),
        isRoot && h("span", { class: `tag ${root.certainty}` }, ROOT_WORDS[root.certainty]),
      ),
    );
  }

  function rebuild(wait: Session["wait"], width: number, room: number): void {
    const { height, nodes, edges, captions } = layOutGraph(
      neighbourhoodOf(session.history, wait.chain, chainRoom(room)),
      width,
      room,
    );
    const hadFocus = pane.contains(document.activeElement);
    marks = [];
    pane.classList.toggle("is-stuck", wait.root !== undefined);
    fill(
      pane,
      svg(
        "svg",
        { width, height, "aria-hidden": "true" },
        arrowheads({ "link-head": 0.5, "waits-head": 4 }),
        ...edges.map(edgeShape),
        ...captions.map(({ text, x, y }) => svg("text", { x: x + 2, y: y + 14 }, text)),
      ),
      ...nodes.map((node) => nodeShape(node, wait)),
    );
    pane.scrollTop = 0;
    if (hadFocus) pane.querySelector<HTMLElement>("[aria-current]")?.focus({ preventScroll: true });
  }

  const key = (kind: string, words: string) => h("span", { class: `line-key ${kind}` }, words);
  return {
    element: h(
      "section",
      { class: "dependencies", "aria-label": "Dependencies" },
      h(
        "header",
        {},
        h("h3", {}, "Dependencies"),
        h(
          "span",
          { class: "muted" },
          key("waits", "waits for"),
          key("needs", "needs"),
          key("family", "child of"),
        ),
      ),
      pane,
    ),
    draw() {
      const { wait } = session;
      const { clientWidth, clientHeight } = pane;
      ifChanged([clientWidth, clientHeight, session.trouble, wait.root, ...wait.chain], () =>
        rebuild(wait, clientWidth, clientHeight),
      );
      for (const { name, slot, ifMoved } of marks) {
        const look = session.lookOf(name);
        ifMoved([look], () => fill(slot, lookMark(look)));
      }
    },
  };
}
