import type { Evidence } from "../diagnosis.js";
import type { Scene, Subject } from "../scene.js";

/** With `--source`, the place in its driver that printed a device's reason or its last complaint. */
export function sourceLine(scene: Scene, subject: Subject): Evidence[] {
  const { reason, messages = [] } = subject.sighting ?? {};
  const message = reason?.kind === "driver" ? reason.message : messages.at(-1)?.message;
  const driver = message && scene.driverOf(subject)?.driver;
  const place = message && driver && scene.kernel.whereIs(driver, message);
  return place ? [{ ...place, text: `prints "${message}"` }] : [];
}
