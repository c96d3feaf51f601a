import { groupBy, memoised } from "../collections.js";
import type { Scene, Subject } from "../scene.js";

/** Nodes that only hold the parts of a device, and devices whose children are all parts. */
const HOLDS_PARTS = /^(?:regulators(?:-\d+)?|ports?(?:@.*)?|endpoint.*|nvmem-layout|partitions)$/;
const HAS_ONLY_PARTS =
  /^(?:pinctrl|pinmux|pin-controller|iomuxc|gpio|efuse|eeprom|nvmem|ocotp|otp|qfprom|pmic(?=@.*[1-9a-f].))(?:@|$)/;

const I2C_BUS = /i2c|twsi|twi|iic/;
/** A bus may translate an address, which leaves its low digits as they are. */
const STEADY_DIGITS = 4;

/** What a device's name keeps of its node, whatever its bus's number or its address in memory. */
function keyOfName(name: string): string {
  const [, chip] = /^\d+-0*([0-9a-f]+)$/.exec(name) ?? [];
  const [, select] = /^spi\d+\.(\d+)$/.exec(name) ?? [];
  const [, address, base] = /^([0-9a-f]+)\.([^:]+)$/.exec(name) ?? [];
  if (chip ?? select) return chip ? `i2c ${chip}` : `spi ${select}`;
  return address ? `${base}@${address.slice(-STEADY_DIGITS)}` : name.slice(name.lastIndexOf(":") + 1);
}

function keysOfNode(node: string, above: string | undefined): string[] {
  const [base, address] = node.split("@");
  if (address === undefined) return [node];
  const bus = I2C_BUS.test(above ?? "i2c") ? "i2c" : above?.includes("spi") ? "spi" : "";
  return [node, `${base}@${address.slice(-STEADY_DIGITS)}`, `${bus} ${address}`];
}

/** A node without an address in memory is named after those above it, up to one that has. */
function fitsAbove(name: string, node: string, above: string | undefined): boolean {
  const address = /^([0-9a-f]+)\.[^:]+$/.exec(name)?.[1];
  if (address) return address.endsWith(node.replace(/.*@/, "").slice(-5));
  if (!name.includes(":") || above === undefined) return true;
  return [above, above.split("@")[0]].some((each) => name.endsWith(`${each}:${node}`));
}

/** Finds the device behind a node from the path alone, for when there is no tree to look it up in. */
export function ownersByPath(scene: Scene): (path: string) => Subject {
  let byKey: Map<string, Subject[]> | undefined;

  return memoised((path) => {
    byKey ??= groupBy(scene.seen(), ({ name = "" }) => keyOfName(name));
    const nodes = path.split("/").filter(Boolean);
    const pathTo = (depth: number) => (path.startsWith("/") ? `/${nodes.slice(0, depth).join("/")}` : path);
    const deviceAt = (depth: number, test: (subject: Subject) => boolean): Subject | undefined => {
      const [node = "", above] = [nodes[depth - 1], nodes[depth - 2]];
      const alike = new Set(keysOfNode(node, above).flatMap((key) => byKey?.get(key) ?? []));
      const [only, other] = [...alike].filter(
        (each) => test(each) && fitsAbove(each.name ?? "", node, above),
      );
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
    const owner = nodes.findIndex(
      (node, i) => HAS_ONLY_PARTS.test(node) || HOLDS_PARTS.test(nodes[i + 1] ?? ""),
    );
    const depth = owner < 0 ? nodes.length : owner + 1;
    return deviceAt(depth, () => true) ?? scene.at(pathTo(depth));
  });
}
