import type { CFile } from "./c-file.js";
import { closing, withoutComments } from "./c-text.js";
import { EARLY_MACRO } from "./early-code.js";
import { expandMacros, type Macro, type MacroLookup } from "./macros.js";

const DECLARING = /OF_DECLARE\w*\(|IRQCHIP_DECLARE\(|struct \w+_driver|struct \w+_device_id|_initcall\(/;

/** `<linux/irqchip.h>` wraps a whole platform driver in these. */
const IRQCHIP_MACROS = new Map<string, Macro>([
  ["IRQCHIP_PLATFORM_DRIVER_BEGIN", { parameters: ["n"], body: "struct of_device_id n##_ids[] = {" }],
  ["IRQCHIP_MATCH", { parameters: ["c", "f"], body: "{ .compatible = c }," }],
  [
    "IRQCHIP_PLATFORM_DRIVER_END",
    {
      parameters: ["n"],
      body: "}; struct platform_driver n##_driver = { .name = #n, .of_match_table = n##_ids };",
    },
  ],
]);

/** Expands the calls, outside all functions, of a driver's own macros that declare drivers or early code. */
export function withDeclarations({ text, heads }: CFile, lookUp: MacroLookup): string {
  function declaring(name: string): Macro | undefined {
    if (name.startsWith("MODULE_") || EARLY_MACRO.test(name)) return undefined;
    const macro = IRQCHIP_MACROS.get(name) ?? lookUp(name);
    return macro?.parameters && (IRQCHIP_MACROS.has(name) || DECLARING.test(macro.body)) ? macro : undefined;
  }
  let [result, done] = ["", 0];
  for (const { name, at: index } of heads) {
    if (index < done || /[a-z]/.test(name) || !declaring(name)) continue;
    const end = closing(text, text.indexOf("(", index)) + 1;
    const expanded = expandMacros(withoutComments(text.slice(index, end)), declaring);
    result += text.slice(done, index) + expanded.replace(/(^|[;}])\s+/g, "$1\n");
    done = end;
  }
  return result + text.slice(done);
}
