import { compatibles } from "../../linux/devicetree/properties.js";
import type { ModuleMatch } from "../../linux/drivers/module-index.js";
import { misspeltAlias } from "./misspelling.js";
import type { Scene, Subject } from "./scene.js";
import type { Moment } from "./timeline.js";

/** What has become of the driver that a device lacks, and what to do about it. */
export interface DriverSearch {
  readonly driver: "missing" | "present" | "unknown";
  readonly advice: string;
  /** The line on which the kernel refused its module. */
  readonly refusal?: Moment;
}

export function searchForDriver(scene: Scene, subject: Subject): DriverSearch {
  const [match] = modulesOf(scene, subject);
  return match ? fateOf(scene, match) : withoutModule(scene, subject);
}

function modulesOf(scene: Scene, subject: Subject): ModuleMatch[] {
  const { modules } = scene.inputs;
  if (!modules) return [];
  const modalias = scene.sysfsOf(subject)?.modalias;
  const exact = modalias === undefined ? [] : modules.modulesForAlias(modalias);
  return exact.length > 0 || !subject.node ? exact : modules.modulesFor(subject.node, subject.device?.bus);
}

function fateOf({ inputs, timeline }: Scene, { module, builtIn }: ModuleMatch): DriverSearch {
  const logged = (kind: "module-loaded" | "module-refused") =>
    timeline.moments.find((moment) => moment.kind === kind && moment.module === module);
  if (builtIn || inputs.sysfs?.modules.includes(module) || logged("module-loaded")) {
    const state = builtIn ? "built in" : "loaded";
    return {
      driver: "present",
      advice: `${module} matches and is ${state}: see what its probe returns, with initcall_debug`,
    };
  }
  const refusal = logged("module-refused");
  if (refusal) {
    const advice = `the kernel refused the module ${module}: install what it depends on, or rebuild it for this kernel`;
    return { driver: "missing", advice, refusal };
  }
  return {
    driver: "unknown",
    advice: `modprobe ${module}, and put it in the initramfs if the root file system needs it`,
  };
}

function withoutModule(scene: Scene, { node }: Subject): DriverSearch {
  const { modules } = scene.inputs;
  const slip = node && (scene.misspelling(node) ?? (modules && misspeltAlias(node, modules)));
  if (slip) return { driver: "missing", advice: `"${slip.written}" looks like a slip for "${slip.meant}"` };
  const compatible = node && compatibles(node)[0];
  if (modules && compatible) {
    const advice = `no module has an alias for "${compatible}": check its spelling and the kernel's configuration`;
    return { driver: "unknown", advice };
  }
  const whose = compatible ? `the driver for "${compatible}"` : "its driver";
  return { driver: "unknown", advice: `check that ${whose} is built in, or that its module is loaded` };
}
