import type { DriverClass, DriverId, DriverTrait } from "../driver.js";
import type { CFile } from "./c-file.js";
import { functionBody } from "./c-text.js";

/** An `OF_DECLARE()`. */
export interface EarlyCode extends DriverId {
  readonly provides: readonly DriverClass[];
  readonly traits: readonly DriverTrait[];
}

/** Each kind, and whether the code that runs it marks the node `OF_POPULATED`. */
const KINDS: Record<string, readonly [provides: DriverClass[], marks: boolean]> = {
  CLK_OF_DECLARE: [["clock"], true],
  CLK_OF_DECLARE_DRIVER: [["clock"], false],
  IRQCHIP_DECLARE: [["irq"], true],
  TIMER_OF_DECLARE: [["timer"], false],
  CLOCKSOURCE_OF_DECLARE: [["timer"], false],
  RESERVEDMEM_OF_DECLARE: [[], false],
};

export const EARLY_MACRO = new RegExp(`^(?:${Object.keys(KINDS).join("|")})$`);

/** The text of a function of this file, and of those that it calls there. */
function reach(text: string, start: string): string {
  const names = new Set([start]);
  let all = "";
  for (const name of names) {
    const body = functionBody(text, name);
    for (const [, callee = ""] of body.matchAll(/(\w+)\(/g)) names.add(callee);
    all += body;
  }
  return all;
}

export function earlyCode(file: CFile): EarlyCode[] {
  const calls = file.statements(EARLY_MACRO);
  const changesMarks = calls.length > 0 && /OF_POPULATED|fwnode_dev_initialized/.test(file.text);
  return calls.flatMap(({ name, args, at }) => {
    const [provides = [], marks] = KINDS[name] ?? [];
    const [id, options] = [file.string(args[1]), file.optionsAt(at)];
    const code = changesMarks ? reach(file.text, args[2] ?? "") : "";
    // A deeper line is under a condition, such as having failed.
    const change = /^\tof_node_(set|clear)_flag\([^;]*OF_POPULATED/m.exec(code)?.[1];
    const traits: DriverTrait[] = (change ? change === "set" : marks) ? ["no-device"] : [];
    if (/fwnode_dev_initialized\([^;]*false/.test(code)) traits.push("asks-for-links");
    return id && options ? [{ id, options, provides, traits }] : [];
  });
}
