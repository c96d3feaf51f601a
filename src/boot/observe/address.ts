import type { Board } from "../../linux/board/board.js";
import { compatibles } from "../../linux/devicetree/properties.js";
import { looksLikeDevice } from "../../linux/kernel-log/names.js";
import type { Moment, MomentOf } from "./moments.js";
import { componentDeferredIn, deviceOfNode } from "./names.js";
import { toneOf } from "./tone.js";

/** Some drivers call a coprocessor after its role, such as `adsp`, which its `compatible` has too. */
function coprocessorCalled(role: string, board: Board | undefined): string | undefined {
  if (!board || looksLikeDevice(role)) return undefined;
  const words = (role === "modem" ? ["mpss", "mss"] : [role.replaceAll("_", "-")]).map((word) => `-${word}-`);
  const [only, other] = board.devices.filter(
    ({ node, firmware }) =>
      firmware && compatibles(node).some((each) => words.some((word) => `${each}-`.includes(word))),
  );
  return other ? undefined : only?.name;
}

/** Stands for the device of a deferral that names none. */
const UNNAMED = "(unnamed)";
/** A longer log has gone on since, and nothing could show that a device without a name has bound. */
const FEW_LINES = 20;

const namesWaiter = (moment: Moment): boolean =>
  moment.kind === "device-message"
    ? toneOf(moment.message) === "defers"
    : /^(?:waiting|node-waiting|deferral|pending|listed)$/.test(moment.kind);

/** The device of a GPIO chip that has a label of its own: its driver passes the error up in the next line. */
function ownerOfChip({ chip, error }: MomentOf<"gpiochip-failed">, next: Moment | undefined): string {
  if (looksLikeDevice(chip) || next?.kind !== "device-message" || toneOf(next.message) !== "complains")
    return chip;
  const isSame = /gpio/i.test(next.message) || next.message.match(/-\d+/g)?.includes(`${error}`);
  return isSame ? next.device : chip;
}

/** Gives to its device each line that knows it only by its node, a chip's label, or a name such as `remoteproc0`. */
export function addressed(moments: readonly Moment[], board: Board | undefined): Moment[] {
  const owners = new Map<string, string>();
  const span = (moments.at(-1)?.line ?? 0) - (moments[0]?.line ?? 0);
  const isAllThereIs = Math.max(span, moments.length) <= FEW_LINES && !moments.some(namesWaiter);
  return moments.map((moment, i): Moment => {
    if (moment.kind === "class-device") {
      const device = coprocessorCalled(moment.device, board) ?? moment.device;
      owners.set(moment.name, device).set(moment.device, device);
      return { ...moment, device };
    }
    if (moment.kind === "in-service" && moment.devices.some((each) => owners.has(each)))
      return { ...moment, devices: moment.devices.map((each) => owners.get(each) ?? each) };
    if (moment.kind === "node-waiting")
      return { ...moment, kind: "waiting", device: deviceOfNode(moment.node, board) };
    if (moment.kind === "nameless-waiting" && isAllThereIs)
      return { ...moment, kind: "waiting", device: UNNAMED };
    const component = moment.kind === "nameless-complaint" && componentDeferredIn(moments[i + 1]);
    if (component) return { ...moment, kind: "device-message", device: component, who: "drm" };
    if (moment.kind === "gpiochip-failed") {
      const chip = ownerOfChip(moment, moments[i + 1]);
      owners.set(moment.chip, chip);
      return { ...moment, chip };
    }
    if ("reason" in moment && moment.reason.kind === "driver" && moment.reason.wants?.kind === "gpio-chip") {
      const chip = owners.get(moment.reason.wants.chip);
      if (chip) return { ...moment, reason: { ...moment.reason, wants: { kind: "gpio-chip", chip } } };
    }
    if (moment.kind !== "firmware-failed" && moment.kind !== "start-failed") return moment;
    const device = owners.get(moment.device);
    return device === undefined
      ? moment
      : { ...moment, device, ...("driver" in moment && { driver: undefined }) };
  });
}
