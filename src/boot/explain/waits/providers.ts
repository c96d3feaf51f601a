import { memoised } from "../../../linux/devicetree/per-node.js";
import type { DriverClass } from "../../../linux/drivers/driver.js";
import { hungProbe } from "../faults/crash.js";
import type { Scene, Subject } from "../scene.js";
import { namesOf } from "./likeness.js";
import { namedWaits } from "./named.js";
import { RESOURCES } from "./resources.js";
import { wordsOf } from "./words.js";

/** Among more than this, a class tells nothing. */
export const MOST_PROVIDERS = 6;
/** Each is a search of the catalogue. */
const MOST_MODULES = 64;

/** These register a clock or a GPIO on the side, which few others use. */
const SIDELINE = {
  of: /codec|ethernet|mmc|pci|usb|serial|display|bridge|camera|spi|i2c|mdio|rtc/,
  resources: /clock|GPIO|regulator|interrupt|reset/,
};

/** A chip on an I2C bus that is held back before its driver can say what it is. */
const isNamelessChip = ({ name = "", sighting }: Subject) =>
  /^\d+-00\w\w$/.test(name) && !!sighting?.verdict && !sighting.driver;

/** Whether a device is of a class that provides a resource. Its node or the catalogue knows, or else its names tell. */
function provides(scene: Scene, subject: Subject, resource: string): boolean {
  if (resource === "audio component" && subject.node) return subject.node.properties.has("#sound-dai-cells");
  const { from = [], called } = RESOURCES.get(resource) ?? {};
  const driver = scene.driverOf(subject)?.driver;
  const functions =
    driver?.functions.flatMap(({ name }) => scene.kernel.catalogue.matching(`platform:${name}`)) ?? [];
  const own: readonly DriverClass[] = driver?.provides ?? [];
  // A driver may have been renamed since, where its functions have not.
  const printed = subject.sighting?.driver;
  if (!driver && printed && resource === "regulator")
    functions.push(...scene.kernel.catalogue.matching(`platform:${printed}-regulator`));
  // One that asks for such a thing is no source of it.
  if (
    own.includes("sound-card") ||
    (subject.sighting?.verdict &&
      resource !== "audio component" &&
      wordsOf(subject.sighting).asked.includes(resource))
  )
    return false;
  const isSideline = SIDELINE.resources.test(resource) && own.some((each) => SIDELINE.of.test(each));
  const classes = isSideline ? [] : [...own, ...functions.flatMap((each) => each.provides)];
  return (
    classes.some((each) => from.includes(each)) ||
    ((own.every((each) => each === "irq") || from.length === 0) && !!called?.test(namesOf(subject)))
  );
}

/** Whether it would be news that this device is what another lacks. */
function isSuspect(scene: Scene, subject: Subject): boolean {
  const { baseline, reading } = scene;
  const { name = "", sighting } = subject;
  if (!sighting?.driverRan && baseline?.devices.get(name)?.driverRan) return true;
  if (!sighting) return false;
  const { state, lastComplaint, driverRan } = sighting;
  const isLate = !!driverRan && !!reading.timeout && driverRan.order > reading.timeout.order;
  return !/bound|working|seen/.test(state) || !!lastComplaint || isLate || !!hungProbe(scene, subject);
}

/** The devices of the modules that were blacklisted or refused, and those of them that provide each resource. */
const barredIn = memoised((scene: Scene) => {
  const { blacklist, all } = scene.reading;
  const names = new Set([...blacklist.keys(), ...all("module-refused").map(({ module }) => module)]);
  const modules = [...names].slice(0, MOST_MODULES).flatMap((module) => scene.ofModule(module) ?? []);
  const byResource = [...RESOURCES.keys()]
    .map((resource) => ({ resource, some: modules.filter((each) => provides(scene, each, resource)) }))
    .filter(({ some }) => some.length > 0);
  return { modules, byResource };
}, new WeakMap());

/** With no tree, the one barred module that provides what a device's own name says that it does. */
export function barredModuleFor(scene: Scene, subject: Subject): Subject | undefined {
  if (scene.board || subject.sighting?.driverRan) return undefined;
  const fitting = barredIn(scene).byResource.filter(({ resource }) => provides(scene, subject, resource));
  const [only, other] = new Set(fitting.flatMap(({ some }) => some));
  return other ? undefined : only;
}

/** With no tree to lead to them: what the kernel or a command calls missing, and the devices of barred modules. */
function absentees(scene: Scene, suspects: readonly Subject[]): Subject[] {
  const named = [
    ...suspects.flatMap(namedWaits(scene)).map(({ on }) => on),
    ...scene.reading.all("lacks-driver").map(({ name }) => scene.named(name)),
  ].filter(({ sighting }) => !sighting);
  const taken = new Set(named.map((each) => scene.driverOf(barredModuleFor(scene, each) ?? each)?.module));
  return [...named, ...barredIn(scene).modules.filter((each) => !taken.has(scene.driverOf(each)?.module))];
}

/** The devices that may be missing, and those of them that provide each class of thing. */
export function providersIn(scene: Scene) {
  let known: Subject[] | undefined;
  function suspects(): Subject[] {
    if (known) return known;
    const names = new Set([...scene.reading.devices.keys(), ...(scene.baseline?.devices.keys() ?? [])]);
    const seen = [...names].map((name) => scene.named(name)).filter((each) => isSuspect(scene, each));
    known = [...new Set([...seen, ...(scene.board ? [] : absentees(scene, seen))])];
    return known;
  }
  const providersOf = memoised((resource: string): readonly Subject[] => {
    const some = suspects().filter((each) => provides(scene, each, resource));
    const providers =
      some.length === 0 && resource === "audio component" && !scene.board
        ? suspects().filter(isNamelessChip)
        : some;
    // One that waits itself is a step on the way, and there may be many of those.
    const failed = providers.filter(({ sighting }) => !sighting?.verdict);
    return [providers, failed].find(({ length }) => length <= MOST_PROVIDERS) ?? [];
  });
  return { suspects, providersOf };
}
