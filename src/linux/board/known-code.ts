import { memoised } from "../devicetree/per-node.js";
import type { Catalogue } from "../drivers/catalogue.js";
import type { ChipFunction, Driver } from "../drivers/driver.js";
import { isPlainBus } from "./child-buses.js";

/** The code in Linux that knows a node, by any of its `compatible` strings but those of plain buses and syscons. */
export interface KnownCode {
  readonly drivers: readonly Driver[];
  /** `CLK_OF_DECLARE()`, `IRQCHIP_DECLARE()`, `TIMER_OF_DECLARE()`: it runs before there is a driver core. */
  readonly early: readonly Driver[];
  /** It looks the node up, and binds nothing. */
  readonly readers: readonly Driver[];
  /** The cells that its drivers register. */
  readonly functions: readonly ChipFunction[];
}

export type CodeFor = (compatibles: readonly string[]) => KnownCode;

export const isGeneric = (compatible: string): boolean => compatible === "syscon" || isPlainBus([compatible]);

export function knownCode(catalogue: Catalogue): CodeFor {
  const codeFor = memoised((joined: string): KnownCode => {
    const specific = joined.split("\0").filter((each) => !isGeneric(each));
    // The driver of a chip's function goes by the function's name.
    const cells = specific.flatMap((each) => catalogue.functionsFor(each)).map((name) => `platform:${name}`);
    const all = [...new Set([...specific, ...cells].flatMap((id) => catalogue.matching(id)))];
    const inRole = (wanted: Driver["role"]) => all.filter(({ role }) => role === wanted);
    const drivers = inRole("driver");
    const functions = drivers.flatMap((driver) => driver.functions);
    return { drivers, early: inRole("early"), readers: inRole("reader"), functions };
  });
  return (compatibles) => codeFor(compatibles.join("\0"));
}
