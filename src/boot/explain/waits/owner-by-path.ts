import { memoised } from "../../../linux/devicetree/per-node.js";
import { namesByNode } from "../../observe/by-path.js";
import type { Scene, Subject } from "../scene.js";

/** Nodes that only hold the parts of the device above them. */
const HOLDS_PARTS =
  /^(?:(?:voltage-)?regulators|ports?(?:@.*)?|endpoint.*|nvmem-layout|partitions|powergates|pads)$/;
/** Devices whose children are all parts. */
const HAS_ONLY_PARTS =
  /^(?:pin-?(?:ctrl|mux|conf|controller)|padconf|iomuxc|gpio|efuse|eeprom|nvmem|nvram|ocotp|otp|qfprom|leds|[\w-]*phyc?|serdes|regulators-\d+|pmic(?=@.*[1-9a-f].))(?:@|$)/;
/** A child that is a device all the same: a GPIO bank, or the regulators that a coprocessor controls. */
const DEVICE_IN_DEVICE = /^(?:pinctrl\/gpio\d*@|(?:rsc@\w+|rpm-requests)\/[\w-]*regulators)/;

const PARTS = [
  ["regulator", /^(?:[a-e]?ldo|buck|dcdc|smps|sw(?:itch)?)[-_]?(?:reg)?\d/i],
  ["pin group", /(?:[-_]pins|[-_]state|grp)$/i],
  ["nvmem cell", /^(?:mac(?:-?addr(?:ess)?)?|(?:pre-?)?calibration)(?:@|$)/],
] as const;

/** What a node provides whose name shows it to be a part of some device. Kernels before 6.2 print no more than that. */
export const resourceOfPart = (name: string): string | undefined =>
  name.includes("/") ? undefined : PARTS.find(([, pattern]) => pattern.test(name))?.[0];

/** Finds the device behind a node from the path alone, for when there is no tree to look it up in. */
export function ownersByPath(scene: Scene): (path: string) => Subject {
  let namesOf: ReturnType<typeof namesByNode> | undefined;

  return memoised((path) => {
    namesOf ??= namesByNode(scene.reading.devices.keys());
    const nodes = path.split("/").filter(Boolean);
    const pathTo = (depth: number) => (path.startsWith("/") ? `/${nodes.slice(0, depth).join("/")}` : path);
    const deviceAt = (depth: number, test: (subject: Subject) => boolean): Subject | undefined => {
      const names = namesOf?.(nodes[depth - 1] ?? "", nodes[depth - 2]) ?? [];
      const [only, other] = names.map((name) => scene.named(name)).filter(test);
      if (!only || other) return undefined;
      if (path.startsWith("/")) only.path ??= pathTo(depth);
      return only;
    };
    const isDown = ({ sighting }: Subject) =>
      !!sighting && (!/bound|working|seen/.test(sighting.state) || !!sighting.lastComplaint);
    for (let depth = nodes.length; depth > 0; depth--) {
      const subject = deviceAt(depth, isDown);
      if (subject) return subject;
    }
    // A layout in a flash chip has a driver of its own, and the chip itself usually holds the system that runs.
    const layout = nodes.indexOf("nvmem-layout");
    if (layout > 0 && /^(?:partition|otp|ubi)/.test(nodes[layout - 1] ?? ""))
      return scene.at(pathTo(layout + 1));
    const isInner = (i: number) => DEVICE_IN_DEVICE.test(`${nodes[i - 1]}/${nodes[i]}`);
    const owner = nodes.findIndex(
      (node, i) =>
        isInner(i) ||
        (!isInner(i + 1) && (HAS_ONLY_PARTS.test(node) || HOLDS_PARTS.test(nodes[i + 1] ?? ""))),
    );
    const isPart = nodes.length > 1 && resourceOfPart(nodes.at(-1) ?? "") !== undefined;
    const depth = owner >= 0 ? owner + 1 : nodes.length - Number(isPart);
    return deviceAt(depth, () => true) ?? scene.at(pathTo(depth));
  });
}
