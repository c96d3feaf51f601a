import * as z from "zod/mini";
import type { Input } from "../../../machines/events.js";
import type { DeviceSpec } from "../../../machines/specs.js";
import { Mistake, parseWith } from "./mistake.js";
import {
  bus,
  deviceFields,
  driver,
  linkFields,
  milliseconds,
  name,
  SCENARIO_LIMITS,
  threadName,
} from "./schema.js";

const device: z.ZodMiniType<DeviceSpec> = z.strictObject({
  ...deviceFields,
  get children() {
    return z.optional(z.array(device));
  },
});

const on = z.optional(threadName);

/** Not strict at the top, so that an input that is read back from a log sheds its stamp. */
const inputSchema = z.discriminatedUnion("type", [
  z.object({ type: z.enum(["add-bus"]), bus, on }),
  z.object({ type: z.enum(["remove-bus"]), bus: name, on }),
  z.object({ type: z.enum(["add-device"]), device, on }),
  z.object({ type: z.enum(["remove-device", "unbind", "wait-for-root"]), device: name, on }),
  z.object({
    type: z.enum(["add-driver"]),
    driver: z.extend(driver, { probe: z.optional(z.literal([false, "code"])) }),
    on,
  }),
  z.object({ type: z.enum(["remove-driver"]), driver: name, on }),
  z.object({ type: z.enum(["add-link"]), ...linkFields, on }),
  z.object({ type: z.enum(["late-init", "block", "unblock", "timeout", "settle"]), on }),
  z.object({ type: z.enum(["wait"]), ms: milliseconds, on }),
  z.object({ type: z.enum(["best-effort"]), unless: z.optional(name), on }),
]);

/** The schema recurses, so it must not be given children that nest without end. */
function checkNesting(input: unknown): void {
  const childrenOf = (parent: unknown) => [(parent as DeviceSpec | null | undefined)?.children ?? []].flat();
  let level: unknown[] = [(input as { device?: unknown } | null | undefined)?.device];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > SCENARIO_LIMITS.nesting) {
      throw new Mistake(["device", "children"], `nested deeper than the limit of ${SCENARIO_LIMITS.nesting}`);
    }
    level = [...new Set(level.flatMap(childrenOf))];
  }
}

/** A checked copy of an input that comes from a host or from a log. */
export function checkInput(input: unknown): Input {
  checkNesting(input);
  return parseWith(inputSchema, input);
}
