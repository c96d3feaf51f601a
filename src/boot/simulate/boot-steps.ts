import { type KernelOptions, profileOf } from "../../../machines/profiles.js";
import type { BoardDevice } from "../../linux/board/board.js";
import { baseName } from "../../linux/devicetree/tree.js";
import { INITCALL_LEVELS } from "../../linux/drivers/driver.js";
import type { Step } from "../../model/scenario/schema.js";
import type { BootDriver } from "./boot-drivers.js";
import { registrarOf } from "./costs.js";

/** When modules load, each given by its devices. */
export interface Timing {
  /** Seconds after the other modules. */
  readonly late?: ReadonlyMap<BoardDevice, number> | undefined;
  /** No module loads until this is bound, but for those in the initramfs. */
  readonly root?: BoardDevice | undefined;
  readonly initramfs?: ReadonlySet<BoardDevice> | undefined;
}

/** `of_platform_default_populate_init()` comes after the drivers of this level. */
const POPULATED_AFTER = "arch";

/** `amba_stub_drv_init()`: it has each PrimeCell's ID read, so that its module can be found. */
export const AMBA_PROXY: BootDriver = { name: "amba-proxy", bus: "amba", level: "module" };

/**
 * The steps of a boot: the initcalls by level with the tree populated among them, late-init, the initramfs, the
 * root device, the other modules and the timeout. Within each, drivers keep the order in which they are given.
 */
export function bootSteps(
  devices: readonly BoardDevice[],
  drivers: readonly BootDriver[],
  driverOf: ReadonlyMap<BoardDevice, BootDriver>,
  options: Timing & KernelOptions,
): Step[] {
  const { root } = options;
  const delays = new Map([...(options.late ?? [])].map(([device, delay]) => [driverOf.get(device), delay]));
  const early = new Set([AMBA_PROXY, ...[...(options.initramfs ?? [])].map((each) => driverOf.get(each))]);
  const levelOf = (driver: BootDriver) => (delays.has(driver) ? "module" : driver.level);
  const at = (level: BootDriver["level"]) => drivers.filter((driver) => levelOf(driver) === level);

  const population = devices
    .filter((device) => !registrarOf(device))
    .map(({ name }): Step => ({ op: "add-device", device: name, settle: false }));
  const initcalls = INITCALL_LEVELS.flatMap((level) => [
    ...at(level).map(({ name }): Step => ({ op: "add-driver", driver: name, settle: false })),
    ...(level === POPULATED_AFTER ? population : []),
  ]);

  function load(modules: readonly BootDriver[]): Step[] {
    const timed = modules.map((driver) => ({ driver, ms: Math.round(1000 * (delays.get(driver) ?? 0)) }));
    timed.sort((a, b) => a.ms - b.ms);
    return timed.flatMap(({ driver, ms }, index): Step[] => {
      const pause = ms - (timed[index - 1]?.ms ?? 0);
      const add: Step = { op: "add-driver", driver: driver.name, settle: true };
      return pause > 0 ? [{ op: "wait", ms: pause }, add] : [add];
    });
  }

  const mount: Step[] = root ? [{ op: "wait-for-root", device: root.name }] : [];
  // `ip_auto_config()`, for a root on NFS.
  if (root && baseName(root.node) === "ethernet") mount.unshift({ op: "best-effort", unless: root.name });
  const steps: Step[] = [
    ...initcalls,
    { op: "late-init" },
    ...load(at("module").filter((driver) => early.has(driver))),
    ...mount,
    ...load(at("module").filter((driver) => !early.has(driver))),
  ];
  // Where nothing takes time, the timeout needs no clock to come last.
  const hasClock =
    options.deferredProbeTimeout !== undefined || root !== undefined || steps.some(({ op }) => op === "wait");
  return hasClock || !profileOf(options).hasTimeout ? steps : [...steps, { op: "timeout" }];
}
