import { type Board, deriveBoard } from "../../linux/board/board.js";
import type { DeviceTree } from "../../linux/devicetree/tree.js";
import type { Driver } from "../../linux/drivers/driver.js";
import type { Kernel } from "../../linux/drivers/kernel.js";

/**
 * The board as one kernel sees it. Where the early code for a node is not built, nothing keeps the node from
 * becoming a device, and its consumers wait for a driver that never comes.
 */
export function boardOfKernel(tree: DeviceTree, kernel: Kernel): Board {
  const { catalogue, config } = kernel;
  function matching(id: string): Driver[] {
    const all = catalogue.matching(id);
    // Nothing waits for a timer, and a kernel often does with one of several.
    if (!all.some(({ role, provides }) => role === "early" && !provides.includes("timer"))) return all;
    const isBuilt = kernel
      .driversFor({ compatibles: [id] })
      .some(({ driver, status }) => driver.role === "early" && status !== "not-built");
    return isBuilt ? all : all.map((each) => (each.role === "early" ? { ...each, role: "driver" } : each));
  }
  return deriveBoard(tree, { catalogue: config ? { ...catalogue, matching } : catalogue });
}
