import type { History, Lane } from "./history.js";
import type { Trouble } from "./trouble.js";

export const ORDERS = {
  trouble: "Trouble first",
  registration: "As registered",
  binding: "As bound",
  name: "By name",
} as const;

export type Order = keyof typeof ORDERS;

export interface Arrangement {
  readonly order: Order;
  /** Words that a device's name, node or driver must hold. */
  readonly query: string;
  readonly stuckOnly: boolean;
}

export interface LaneRow {
  readonly lane: Lane;
  /** How far below its root it is. */
  readonly depth: number;
}

export type Row = LaneRow | { readonly heading: string; readonly count: number };

type Group = {
  readonly heading?: string;
  readonly counts?: (row: LaneRow) => boolean;
  readonly rows: readonly LaneRow[];
};

const NEVER = Number.MAX_SAFE_INTEGER;
const registeredAt = ({ changes }: Lane) => changes.find(({ seq }) => seq > 0)?.seq ?? NEVER;
const boundAt = ({ changes }: Lane) =>
  changes.find(({ look }) => look === "bound" || look === "working")?.seq ?? NEVER;
const byName = new Intl.Collator("en", { numeric: true }).compare;

const flat = (lanes: readonly Lane[]): LaneRow[] => lanes.map((lane) => ({ lane, depth: 0 }));

const sortedBy = (lanes: Iterable<Lane>, keyOf: (lane: Lane) => number): Lane[] =>
  Array.from(lanes, (lane) => ({ lane, key: keyOf(lane) }))
    .sort((a, b) => a.key - b.key)
    .map(({ lane }) => lane);

const FATES = [
  "Failed",
  "Still probing or deferred",
  "Bound after deferring",
  "Bound without deferring",
  "Not bound",
  "Not registered",
] as const;

type Fate = (typeof FATES)[number];

/** A real kernel prints only part of what it does. */
const IF_OBSERVED: Partial<Record<Fate, string>> = {
  "Bound without deferring": "Working, with no deferral seen",
  "Bound after deferring": "Working after deferring",
  "Not bound": "Not seen to bind",
  "Not registered": "Not in the log",
};

function fateOf({ changes }: Lane): Fate {
  const look = changes.at(-1)?.look ?? "absent";
  if (look === "bound" || look === "working") {
    const hasDeferred = changes.some((change) => change.look === "deferred-pending");
    return hasDeferred ? "Bound after deferring" : "Bound without deferring";
  }
  if (look === "failed") return "Failed";
  if (look === "absent") return "Not registered";
  return look === "unbound" || look === "unknown" ? "Not bound" : "Still probing or deferred";
}

/** Each root with the tree below it. A device that waits for two roots stands under the first. */
function troubleRows(history: History, { roots }: Trouble): LaneRow[] {
  const rows = new Map<string, LaneRow>();
  for (const root of roots)
    for (const { name, depth } of [{ name: root.name, depth: 0 }, ...root.victims])
      if (!rows.has(name)) rows.set(name, { lane: history.laneOf(name), depth });
  return [...rows.values()];
}

/** What a reader came for: the devices that loop, and those that are stuck. */
function findingsOf(history: History, trouble: Trouble): Group[] {
  const { ending } = history.end;
  const looping = ending?.type === "run.livelocked" ? ending.devices.map((name) => history.laneOf(name)) : [];
  const rows = troubleRows(history, trouble).filter(({ lane }) => !looping.includes(lane));
  return [
    { heading: "Probed for ever", rows: flat(looping) },
    trouble.stuck.size > 0
      ? { heading: "Stuck, under their causes", rows, counts: ({ lane }) => trouble.stuck.has(lane.name) }
      : { heading: "In doubt", rows },
  ];
}

/** The lanes by how they end. Within a group the most deferred come first, and then the earliest bound. */
function fatesOf({ end }: History, lanes: readonly Lane[]): Group[] {
  const byFate = new Map(FATES.map((fate) => [fate, [] as Lane[]]));
  for (const lane of sortedBy(
    sortedBy(lanes, boundAt),
    ({ name }) => -(end.devices.get(name)?.deferrals ?? 0),
  ))
    byFate.get(fateOf(lane))?.push(lane);
  return [...byFate].map(([fate, members]) => ({
    heading: (end.isObserved && IF_OBSERVED[fate]) || fate,
    rows: flat(members),
  }));
}

function inOrder(lanes: Lane[], order: Exclude<Order, "trouble">): Lane[] {
  if (order === "name") return lanes.sort((a, b) => byName(a.name, b.name));
  return sortedBy(lanes, order === "binding" ? boundAt : registeredAt);
}

/** The timeline's rows, from the top. */
export function rowsOf(history: History, trouble: Trouble, { order, query, stuckOnly }: Arrangement): Row[] {
  const findings = findingsOf(history, trouble);
  const inTrouble = new Set(findings.flatMap(({ rows }) => rows.map(({ lane }) => lane)));
  const lanes = [...history.lanes.values()];
  const groups: Group[] =
    order === "trouble"
      ? [
          ...findings,
          ...fatesOf(
            history,
            lanes.filter((lane) => !inTrouble.has(lane)),
          ),
        ]
      : [{ rows: flat(inOrder(lanes, order)) }];
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const isWanted = ({ lane }: LaneRow) => {
    if (stuckOnly && !inTrouble.has(lane)) return false;
    if (words.length === 0) return true;
    const text = [lane.name, lane.node, ...lane.drivers].join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
  };
  return groups.flatMap(({ heading, rows, counts }): Row[] => {
    // Among search results an indent would hang from the wrong device.
    const wanted = rows.filter(isWanted).map((row) => (words.length > 0 ? { ...row, depth: 0 } : row));
    const count = (counts ? wanted.filter(counts) : wanted).length;
    return heading && wanted.length > 0 ? [{ heading, count }, ...wanted] : wanted;
  });
}
