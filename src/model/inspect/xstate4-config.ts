import type { AnyStateNode, AnyTransitionDefinition } from "xstate";

/** An action or a guard, however it was written. */
function nameOf(item: unknown): string {
  if (typeof item === "string") return item;
  const { type, name } = item as { readonly type?: string; readonly name?: string };
  return type ?? (name || "inline");
}

function transitionOf({ target, guard, actions, reenter }: AnyTransitionDefinition) {
  return {
    target: target?.map(({ id }) => `#${id}`),
    cond: guard && nameOf(guard),
    actions: actions.map(nameOf),
    internal: !reenter,
  };
}

/**
 * A state of XState 5 as XState 4 would configure it, to be drawn and not run. Delays and the results of
 * invoked actors become transitions on the events that 5 sends for them.
 */
export function xstate4Config(node: AnyStateNode): object {
  const children = Object.entries<AnyStateNode>(node.states);
  return {
    id: node.id,
    type: node.type,
    history: node.history || undefined,
    initial: node.type === "compound" ? node.initial.target[0]?.key : undefined,
    description: node.description,
    tags: node.tags,
    entry: node.entry.map(nameOf),
    exit: node.exit.map(nameOf),
    invoke: node.invoke.map(({ id, src }) => ({ id, src: typeof src === "string" ? src : id })),
    on: Object.fromEntries([...node.transitions].map(([type, choices]) => [type, choices.map(transitionOf)])),
    always: node.always?.map(transitionOf),
    states: Object.fromEntries(children.map(([key, child]) => [key, xstate4Config(child)])),
  };
}
