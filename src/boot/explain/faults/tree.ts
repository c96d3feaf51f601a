import { readString, readU32 } from "../../../linux/devicetree/properties.js";
import { compatibleEvidence, treeEvidence } from "../cite.js";
import { hostOf, isMislaidWiring, isPlainSyscon, lackingProperty } from "../waits/parent.js";
import type { ShownFault, SilentFault } from "./fault.js";

/** The board may not know how a driver comes by the node, as the kernel does. */
const UNPOPULATED = 0.1;
/** The kernel says that it has no device. Where a parent should make one, any fault of that parent is likelier. */
const SKIPPED = 1e-12;

/** Which of the two comes first depends on how overlays were applied. */
const LOSES_ITS_ADDRESS = 0.5;

export const disabledNode: ShownFault = (scene, subject) => {
  const { node, sighting } = subject;
  const owner = node && scene.board?.ownerOf(node);
  if (!node || sighting || owner?.kind !== "disabled" || owner.disabledAt !== node) return undefined;
  return {
    subject,
    chance: 1,
    verdict: () => ({
      kind: "disabled",
      summary: `${node.path} is disabled in the device tree`,
      // An overlay may have enabled it since.
      isProven: scene.trustsTree && scene.evidence.tree?.origin !== "boot-time",
      evidence: [treeEvidence(scene, node, `status = "${readString(node, "status") ?? ""}"`)],
      advice: [`set status = "okay" in ${node.path}, or remove the references to it`],
    }),
  };
};

/** `i2c_check_addr_busy()`, `spi_dev_check()`: of two chips at one address, only the first becomes a device. */
export const addressTaken: SilentFault = ({ scene }, subject) => {
  const { device, node, sighting } = subject;
  if (!node || sighting || (device?.bus !== "i2c" && device?.bus !== "spi")) return undefined;
  const other = node.parent?.children.find(
    (each) => each !== node && scene.board?.deviceAt(each) && readU32(each, "reg") === readU32(node, "reg"),
  );
  return (
    other && {
      subject,
      chance: LOSES_ITS_ADDRESS,
      verdict: () => ({
        kind: "not-populated",
        summary: `${node.path} has the same address as ${other.name}`,
        isProven: false,
        evidence: [compatibleEvidence(scene, node), compatibleEvidence(scene, other)],
        advice: [
          `disable ${other.path}, or give one of the two another ${device.bus === "spi" ? "chip select" : "address"}`,
        ],
      }),
    }
  );
};

export const unpopulatedNode: SilentFault = ({ scene, namings }, subject) => {
  const { node, device, sighting } = subject;
  if (!node || sighting) return undefined;
  const isAbsent = namings(subject).some((wait) => wait.isAbsent);
  const maker = scene.makerOf(subject);
  const hasNoMaker = device
    ? maker && device.bus === "platform" && isPlainSyscon(scene, maker)
    : isAbsent || scene.board?.ownerOf(node).kind === "not-populated";
  const isMislaid = isMislaidWiring(scene, subject);
  if (!hasNoMaker && !isMislaid && !(isAbsent && maker)) return undefined;
  const { parent } = node;
  const lacking = lackingProperty(node);
  const advice = () => {
    if (lacking) return `give ${node.path} a ${lacking}`;
    if (isMislaid) return `move ${node.path} to the root of the tree`;
    if (!hasNoMaker) return `find why the driver of ${parent?.path} does not register it`;
    return `add "simple-mfd" or "simple-bus" to the compatible of ${parent?.path}, or enable a driver for it that registers its children`;
  };
  return {
    subject,
    chance: hasNoMaker || isMislaid ? UNPOPULATED : SKIPPED,
    verdict: () => ({
      kind: "not-populated",
      summary: `nothing makes a device of ${node.path}`,
      isProven:
        !!hasNoMaker &&
        (!!lacking || !!device || !hostOf(scene, subject)?.needsDriver) &&
        scene.trustsTree &&
        (isAbsent || !!scene.evidence.sysfs),
      evidence: [compatibleEvidence(scene, !lacking && parent ? parent : node)],
      reasoning: lacking
        ? []
        : ["a child becomes a device only below a bus, or when its parent's driver registers it"],
      advice: [advice()],
    }),
  };
};
