import { indexed, plainNameOf } from "./names.js";

const I2C_BUS = /i2c|twsi|twi|iic/;
/** A bus may translate an address, which leaves its low digits as they are. */
const STEADY_DIGITS = 5;

/** What a device's name keeps of its node, whatever its bus's number or its address in memory. */
function keysOfName(name: string): string[] {
  const [, chip] = /^\d+-0*([0-9a-f]+)$/.exec(name) ?? [];
  const [, select] = /^spi\d+\.(\d+)$/.exec(name) ?? [];
  const [, address, base] = /^([0-9a-f]+)\.([^:]+)$/.exec(name) ?? [];
  if (chip ?? select) return [chip ? `i2c ${chip}` : `spi ${select}`];
  if (!address) return [name.slice(name.lastIndexOf(":") + 1)];
  return [...address.slice(-STEADY_DIGITS)].map((_, i) => `${base}@${address.slice(-1 - i)}`);
}

function keysOfNode(node: string, above: string | undefined): string[] {
  const [base, address] = node.split("@");
  if (address === undefined) return [node];
  const bus = I2C_BUS.test(above ?? "i2c") ? "i2c" : above?.includes("spi") ? "spi" : "";
  return [node, `${base}@${address.slice(-STEADY_DIGITS)}`, `${bus} ${address}`];
}

/** A node without an address in memory is named after those above it, up to one that has. */
function fits(name: string, node: string, above: string | undefined): boolean {
  if (!name.includes(":") || above === undefined) return true;
  return [above, above.split("@")[0]].some((each) => name.endsWith(`${each}:${node}`));
}

/** Where there is no tree: the names that may be a node's device, from its own name and its parent's. */
export function namesByNode(names: Iterable<string>): (node: string, above: string | undefined) => string[] {
  const byKey = indexed(names, keysOfName);
  return (node, above) => {
    const alike = [...new Set(keysOfNode(node, above).flatMap((key) => byKey.get(key) ?? []))];
    const exact = plainNameOf(node);
    return alike.includes(exact) ? [exact] : alike.filter((name) => fits(name, node, above));
  };
}
