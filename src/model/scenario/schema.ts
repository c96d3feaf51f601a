import * as z from "zod/mini";
import { ERRNO_NAMES } from "../../../machines/errno.js";
import { isReserved } from "../../../machines/kernel/thread.js";
import { FW_DEVLINK_MODES, KERNEL_VERSIONS } from "../../../machines/profiles.js";

export const SCENARIO_LIMITS = { bytes: 32 << 20, devices: 200_000, steps: 1_000_000, nesting: 100 } as const;

const about = <Schema extends z.ZodMiniType>(description: string, schema: Schema) =>
  schema.check(z.describe(description));
const maybe = <Schema extends z.ZodMiniType>(description: string, schema: Schema) =>
  z.optional(about(description, schema));

export const name = z.string().check(z.minLength(1), z.maxLength(1024));
const names = z.readonly(z.array(name));
export const milliseconds = z.number().check(z.gte(0), z.lte(1e9));
const errno = z.enum(ERRNO_NAMES);
const result = z.enum(["OK", ...ERRNO_NAMES]);

export const threadName = name.check(
  z.refine((thread) => !isReserved(thread), "that thread is the kernel's own; choose another name"),
);

const identity = {
  name,
  compatible: maybe("A driver matches a device when they share one of these. The name unless given.", names),
  bus: maybe('"platform" unless given.', name),
};

export const bus = z.strictObject({
  name,
  probe: maybe(
    "The bus's own probe: its result, or \"driver\" if it hands on to the driver's.",
    z.enum(["driver", "OK", ...ERRNO_NAMES]),
  ),
  parentLock: maybe(
    "need_parent_lock: a device's parent is locked while it is probed or unbound.",
    z.boolean(),
  ),
});

const autoprobe = maybe("DL_FLAG_AUTOPROBE_CONSUMER", z.boolean());

const probeLink = z
  .strictObject({
    supplier: name,
    autoprobe,
    autoremove: maybe("The link goes when this end is unbound.", z.enum(["consumer", "supplier"])),
  })
  .check(
    z.refine(
      (link) => !(link.autoprobe && link.autoremove),
      "a link cannot have both autoprobe and autoremove",
    ),
  );

/** A device, but for its children: a scenario names them, and an input holds them. */
export const deviceFields = {
  ...identity,
  node: maybe("Its path in the device tree.", z.string()),
  needs: maybe("Its probe defers unless all of these devices are bound.", names),
  optional: maybe("As needs until the timeout; then the probe goes on without them.", names),
  failsWithout: maybe("As needs until the timeout; then the probe fails with ETIMEDOUT.", names),
  probeLinks: maybe(
    "Its probe links it to each of these that is registered, and defers unless that is bound.",
    z.readonly(z.array(probeLink)),
  ),
  matchNeeds: maybe(
    "Its bus defers every driver's match until all of these have been bound, as AMBA does.",
    names,
  ),
  bestEffort: maybe(
    "As the console: fw_devlink does not hold it for suppliers that have no driver.",
    z.boolean(),
  ),
  firmwareLinks: maybe(
    "The suppliers that fw_devlink finds.",
    z.readonly(
      z.array(
        z.strictObject({
          supplier: name,
          node: maybe("The node referred to.", z.string()),
          nested: maybe(
            "The node is below the supplier's own, so it is linked once the supplier has bound.",
            z.boolean(),
          ),
          cycle: maybe("Known to be part of a cycle, so it never holds the consumer back.", z.boolean()),
        }),
      ),
    ),
  ),
  childrenFirst: maybe("The children are registered before needs is looked at.", z.boolean()),
  probeMs: maybe("The virtual time that a probe takes.", milliseconds),
  returns: maybe("A probe that has all that it needs fails with this.", errno),
  pins: maybe(
    "Pins are bound before the probe.",
    z.strictObject({
      needs: maybe("Binding them defers until these devices are bound.", names),
      returns: maybe("Binding them then comes to this. Most errors are ignored.", errno),
    }),
  ),
  sysfsFails: maybe("Adding the driver's sysfs links fails.", z.boolean()),
  leftovers: maybe("Managed resources that it already holds when it is registered.", names),
};

export const driver = z.strictObject({
  ...identity,
  probe: maybe("false: the driver has no probe function.", z.literal(false)),
  returns: maybe("Every probe returns this.", result),
  async: maybe("PROBE_PREFER_ASYNCHRONOUS", z.boolean()),
  resources: maybe("Managed resources that each probe acquires, in order.", names),
  syncState: maybe("The driver has a sync_state callback.", z.boolean()),
});

export const linkFields = {
  consumer: name,
  supplier: name,
  autoprobe,
};

const stepFields = {
  settle: maybe("false: go on to the next step without waiting for other threads.", z.boolean()),
  on: maybe("A registering thread to do this on, beside the main one.", threadName),
};

const step = z.discriminatedUnion("op", [
  z.strictObject({ op: z.enum(["add-bus", "remove-bus"]), bus: name, ...stepFields }),
  z.strictObject({
    op: z.enum(["add-device", "remove-device", "unbind", "wait-for-root"]),
    device: name,
    ...stepFields,
  }),
  z.strictObject({ op: z.enum(["add-driver", "remove-driver"]), driver: name, ...stepFields }),
  z.strictObject({ op: z.enum(["add-link"]), ...linkFields, ...stepFields }),
  z.strictObject({ op: z.enum(["late-init", "block", "unblock", "timeout"]), ...stepFields }),
  z.strictObject({
    op: z.enum(["wait"]),
    ms: about("The virtual time to let pass.", milliseconds),
    ...stepFields,
  }),
  z.strictObject({
    op: z.enum(["best-effort"]),
    unless: maybe("Nothing is done if this device is bound.", name),
    ...stepFields,
  }),
]);

const listOf = <Schema extends z.ZodMiniType>(schema: Schema, most: number) =>
  z.readonly(z.array(schema).check(z.maxLength(most)));

export const kernelFields = {
  kernel: maybe('"6.12" unless given.', z.enum(KERNEL_VERSIONS)),
  fwDevlink: maybe('The fw_devlink= parameter, "on" unless given.', z.enum(FW_DEVLINK_MODES)),
  deferredProbeTimeout: maybe(
    "The deferred_probe_timeout= parameter, in seconds. Unless given: 10 if a step waits, and else no clock.",
    z.union([z.int().check(z.gte(0), z.lte(1e6)), z.literal("off")], 'expected whole seconds or "off"'),
  ),
};

export const scenarioSchema = z.strictObject({
  $schema: z.optional(z.string()),
  version: maybe("The format's version, 1 unless given.", z.literal(1)),
  description: z.optional(z.string()),
  ...kernelFields,
  buses: z.optional(listOf(bus, SCENARIO_LIMITS.devices)),
  devices: listOf(
    z.strictObject({
      ...deviceFields,
      children: maybe("Registered by a probe that succeeds, and unregistered when it is unbound.", names),
    }),
    SCENARIO_LIMITS.devices,
  ),
  drivers: listOf(driver, SCENARIO_LIMITS.devices),
  steps: maybe(
    "Unless given: add every device that is no child, then every driver, then do late-init.",
    listOf(step, SCENARIO_LIMITS.steps),
  ),
});

export type Scenario = z.infer<typeof scenarioSchema>;
export type ScenarioDevice = Scenario["devices"][number];
export type Step = z.infer<typeof step>;

/** The JSON Schema that editors use. */
export const scenarioJsonSchema = (): object => ({
  title: "reprobe scenario",
  ...z.toJSONSchema(scenarioSchema, { target: "draft-7", io: "input" }),
});
