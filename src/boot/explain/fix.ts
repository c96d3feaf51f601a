import { compatibles } from "../../linux/devicetree/properties.js";
import type { Match } from "../../linux/drivers/kernel.js";
import type { Evidence, Fix } from "./diagnosis.js";
import type { Scene, Subject } from "./scene.js";
import { functionFor } from "./waits/chip-function.js";
import { resourceOfPart } from "./waits/owner-by-path.js";

/** How to get a device its driver. */
interface Mend {
  readonly fix: Fix | null;
  readonly advice: string[];
  /** What the config says of it. */
  readonly evidence: Evidence[];
}

const EARLY = "build it in, or put it in the initramfs";

/** Its own option and those below it. The folders' on the way are on in any kernel that has a driver of the kind. */
function ownOptions({ driver, module, options }: Match): readonly string[] {
  const decidedBy = driver.builds.find((each) => each.module === module)?.decidedBy ?? "";
  return options.slice(options.indexOf(decidedBy));
}

/** The options that the kernel lacks for these drivers, with what they depend on where its config is known. */
function optionsFor({ kernel }: Scene, matches: readonly Match[], builtIn: boolean): string[] {
  const planned = kernel.config ? kernel.optionsToSet(matches, { builtIn }).settings : [];
  const options = planned.length > 0 ? planned.map(({ option }) => option) : matches.flatMap(ownOptions);
  return [...new Set(options)].filter((option) => kernel.config?.value(option) !== "y");
}

/** For a driver that is there, and comes too late. */
export function buildIn(scene: Scene, match: Match | undefined): { fix: Fix | null; advice: string } {
  if (!match) return { fix: null, advice: "build its driver in, put it in the initramfs" };
  const config = optionsFor(scene, [match], true);
  const how = config.length > 0 ? ` (${config.map((option) => `${option}=y`).join(" ")})` : "";
  return {
    fix: { config, module: match.module },
    advice: `build ${match.module} in${how}, put it in the initramfs`,
  };
}

function withoutDriver(scene: Scene, { node, path = "" }: Subject): string {
  const compatible = node && compatibles(node)[0];
  const { modules, catalogue } = scene.kernel;
  const part = node ? undefined : resourceOfPart(path);
  if (part) return `find this ${part} in the device tree, and check the driver of the device that it is in`;
  if (!compatible) return "check that its driver is built in, or that its module is loaded";
  if (modules)
    return `no module has an alias for "${compatible}": check its spelling and the kernel's configuration`;
  const version = catalogue.version.replace(/^(\d+\.\d+).*/, "$1");
  return `check that your kernel has a driver for "${compatible}", which Linux ${version} has not; --source finds it in your tree`;
}

/** The drivers of a chip's functions that its consumers need beside its own. */
function functionsOf(scene: Scene, chip: Subject): Match[] {
  const resources = new Set(chip.node && scene.board?.linksTo(chip.node).map(({ resource }) => resource));
  return [...resources]
    .flatMap((resource) => functionFor(scene, chip, resource) ?? [])
    .flatMap((each) => scene.driverOf(each) ?? [])
    .filter(({ status }) => status === "not-built" || status === "unknown");
}

/** For a driver that is not there. */
export function supply(scene: Scene, subject: Subject): Mend {
  const match = scene.driverOf(subject);
  if (!match) return { fix: null, advice: [withoutDriver(scene, subject)], evidence: [] };
  const { module, status } = match;
  const { missingRoot } = scene.reading;
  if (status === "module" || status === "blacklisted" || match.options.length === 0) {
    const config = missingRoot ? optionsFor(scene, [match], true) : [];
    const advice = missingRoot
      ? `${module} is a module, and the root device needs it: ${EARLY}`
      : `modprobe ${module}, and put it in the initramfs if the root file system needs it`;
    return { fix: { config, module }, advice: [advice], evidence: [] };
  }
  const config = optionsFor(scene, [match, ...functionsOf(scene, subject)], !!missingRoot);
  const unset = match.options.filter((option) => (scene.kernel.config?.value(option) ?? "n") === "n");
  const options = [config.slice(0, -1).join(", "), config.at(-1)].filter(Boolean).join(" and ");
  const advice =
    status === "not-built"
      ? `set ${options}, and rebuild the kernel${missingRoot ? `; the root device needs it, so ${EARLY}` : ""}`
      : `check that ${options} ${config.length > 1 ? "are" : "is"} set; as a module, ${module} must be ${missingRoot ? "in the initramfs" : "loaded"}`;
  const evidence =
    status === "not-built" && scene.kernel.config
      ? unset.map((option) => ({
          file: "the kernel's configuration",
          line: null,
          text: `${option} is not set`,
        }))
      : [];
  return { fix: { config, module }, advice: [advice], evidence };
}
