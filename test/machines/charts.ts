const nodesIn = (node) => [node, ...Object.values(node.states).flatMap(nodesIn)];
const nameOf = (item) => item.type ?? item;
const idOf = ({ path }) => path.join("_").replaceAll("-", "_");

/** Each transition of a machine, with its guard in its label. One that stays where it is has no target. */
export const edgesOf = ({ root }) =>
  nodesIn(root).flatMap((source) =>
    [...source.transitions].flatMap(([event, choices]) =>
      choices.map(({ target, guard, actions }) => ({
        source,
        event,
        target: target?.[0],
        label: guard ? `${event} [${nameOf(guard)}]` : event,
        actions: actions.map(nameOf),
      })),
    ),
  );

function statesOf(node, indent) {
  const children = Object.values(node.states);
  return [
    ...children.flatMap((child) =>
      child.type === "compound"
        ? [`state ${idOf(child)} {`, ...statesOf(child, "  "), "}"]
        : `state "${child.key}" as ${idOf(child)}`,
    ),
    `[*] --> ${idOf(node.initial.target[0])}`,
  ].map((line) => indent + line);
}

/** A machine as Markdown: a Mermaid chart, and a list of what it does without changing state. */
export function chartOf(machine) {
  const edges = edgesOf(machine);
  const moves = new Map();
  for (const { source, target, label } of edges.filter(({ target }) => target)) {
    const arrow = `${idOf(source)} --> ${idOf(target)}`;
    moves.set(arrow, [...(moves.get(arrow) ?? []), label]);
  }
  const rows = edges
    .filter(({ target }) => !target)
    .map(
      ({ source, label, actions }) =>
        `- ${source.path.join(".") || "any state"}, \`${label}\`: ${actions.join(", ")}`,
    );
  return [
    "```mermaid",
    "stateDiagram-v2",
    ...statesOf(machine.root, "  "),
    ...[...moves].map(([arrow, labels]) => `  ${arrow}: ${labels.join(", ")}`),
    "```",
    "",
    "Without a change of state:",
    "",
    ...rows,
  ].join("\n");
}
