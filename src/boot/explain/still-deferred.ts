import { InputError } from "../../text/input-error.js";
import { type NamedWait, namedSupplier } from "./named-supplier.js";
import type { Scene, Subject } from "./scene.js";

export const MAX_DEFERRED_DEVICES = 5000;

/**
 * The deferred devices, each with what the kernel says that it waits for. One that was pending on a supplier
 * that has since come up is left out: it will have bound in silence.
 */
export function stillDeferred(scene: Scene): Map<Subject, NamedWait | undefined> {
  const names = [...scene.sightings.values()].flatMap(({ name, state }) =>
    state === "deferred" ? name : [],
  );
  if (names.length > MAX_DEFERRED_DEVICES) {
    throw new InputError(`${names.length} devices are deferred, and the limit is ${MAX_DEFERRED_DEVICES}`);
  }
  const deferred = new Map<Subject, NamedWait | undefined>();
  for (const subject of names.map((name) => scene.named(name))) {
    const wait = namedSupplier(scene, subject);
    deferred.set(subject, wait?.on === subject ? undefined : wait);
  }
  const freed = new Set<Subject>();
  for (let size = -1; size !== freed.size; ) {
    size = freed.size;
    for (const [subject, wait] of deferred) {
      if (!wait || !(freed.has(wait.on) || cameUp(wait.on, subject))) continue;
      const source = subject.sighting?.since?.kind;
      const isCurrent = source === "listed" || source === "probe-returned" || scene.inputs.sysfs;
      if (isCurrent) deferred.set(subject, undefined);
      else if (deferred.delete(subject)) freed.add(subject);
    }
  }
  for (const { sighting } of freed) if (sighting) sighting.state = "working";
  return deferred;
}

function cameUp({ sighting: supplier }: Subject, { sighting: consumer }: Subject): boolean {
  const isLater = (supplier?.since?.order ?? 0) > (consumer?.reasonAt?.order ?? 0);
  return supplier?.state === "bound" || (supplier?.state === "working" && isLater);
}
