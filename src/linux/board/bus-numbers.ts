import type { TreeNode } from "../devicetree/tree.js";

export interface BusNumber {
  readonly number: number;
  /** Whether an alias fixes it. */
  readonly isCertain: boolean;
}

/**
 * Numbers the controllers of one kind as `i2c_add_adapter()` and `spi_register_controller()` do: by alias,
 * or else upward from the highest alias. The kernel hands those out in the order of probes, for which the
 * order of the calls stands in.
 */
export function busNumbers(
  aliases: ReadonlyMap<string, TreeNode>,
  stem: string,
): (bus: TreeNode) => BusNumber {
  const numbers = new Map<TreeNode, BusNumber>();
  let next = 0;
  for (const [alias, node] of aliases) {
    const digits = alias.startsWith(stem) ? alias.slice(stem.length) : "";
    if (!/^\d{1,9}$/.test(digits)) continue;
    if (!numbers.has(node)) numbers.set(node, { number: Number(digits), isCertain: true });
    next = Math.max(next, Number(digits) + 1);
  }
  return (bus) => {
    const number = numbers.get(bus) ?? { number: next++, isCertain: false };
    numbers.set(bus, number);
    return number;
  };
}
