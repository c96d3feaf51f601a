import type { Scene, Subject } from "./scene.js";
import { mayHaveRefused, type Sighting } from "./sightings.js";
import type { Moment } from "./timeline.js";

/** Nodes that only hold the parts of a device, and devices whose children are all parts. */
const HOLDS_PARTS = /^(?:regulators(?:-\d+)?|ports?(?:@.*)?|endpoint.*|nvmem-layout|partitions)$/;
const HAS_ONLY_PARTS = /^(?:pinctrl|pinmux|pin-controller|iomuxc|efuse|eeprom|nvmem|ocotp|otp|qfprom)(?:@|$)/;

const I2C_BUS = /i2c|twsi|twi|iic/;

/** Whether a device's name could have been made from the last of these nodes. */
function couldName(name: string, nodes: readonly string[]): boolean {
  const [base = "", address] = (nodes.at(-1) ?? "").split("@");
  const above = nodes.at(-2);
  if (name === nodes.at(-1)) return true;
  // A node without an address in memory is named after those above it, up to one that has.
  const tail = `:${nodes.at(-1)}`;
  if (above === undefined && name.endsWith(tail)) return true;
  if (above && [above, above.split("@")[0]].some((each) => name.endsWith(each + tail))) return true;
  if (address === undefined) return false;
  if (/^\d+-/.test(name))
    return I2C_BUS.test(above ?? "i2c") && name.endsWith(`-${address.padStart(4, "0")}`);
  if (/^spi\d+\./.test(name)) return !!above?.includes("spi") && name.endsWith(`.${address}`);
  // A bus may translate the address, which leaves its low digits as they are.
  return name.endsWith(`${address.slice(-5)}.${base}`);
}

const isDown = (sighting: Sighting): boolean =>
  /deferred|failed|rejected|unbound/.test(sighting.state) || mayHaveRefused(sighting);

/** Finds the device behind a node from the path alone, for when there is no tree to look it up in. */
export function ownerByPath(scene: Scene, path: string, namedAt: Moment | undefined): Subject {
  const nodes = path.split("/").filter(Boolean);
  const pathTo = (depth: number) => (path.startsWith("/") ? `/${nodes.slice(0, depth).join("/")}` : path);
  const deviceAt = (depth: number, among: readonly Sighting[]): Subject | undefined => {
    const above = nodes.slice(0, depth);
    const [only, other] = among.filter(({ name }) => couldName(name, above));
    const subject = only && !other ? scene.named(only.name) : undefined;
    if (subject && path.startsWith("/")) subject.path ??= pathTo(depth);
    return subject;
  };
  const all = [...scene.sightings.values()];
  const down = all.filter(isDown);
  for (let depth = nodes.length; depth > 0; depth--) {
    const subject = deviceAt(depth, down);
    if (subject) return subject;
  }
  const owner = nodes.findIndex(
    (node, i) => HAS_ONLY_PARTS.test(node) || HOLDS_PARTS.test(nodes[i + 1] ?? ""),
  );
  const depth = owner < 0 ? nodes.length : owner + 1;
  // The owner may have come up since.
  const later = all.filter(({ driverRan }) => driverRan && driverRan.order > (namedAt?.order ?? 0));
  return deviceAt(depth, later) ?? scene.at(pathTo(depth));
}
