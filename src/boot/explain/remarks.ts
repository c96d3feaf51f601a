import type { Cause, OpenQuestion } from "./diagnosis.js";
import type { Scene } from "./scene.js";

/** What the reader should know about how the input was taken. */
export function notesOn(scene: Scene): string[] {
  const { inputs, timeline, sightings } = scene;
  const notes = inputs.logs
    .filter(({ boots }) => boots > 1)
    .map(({ file, boots, facts }) => {
      const start = facts.find(({ kind }) => kind === "boot")?.line;
      return `${file} holds ${boots} boots; this is about the last, from line ${start}`;
    });
  const recovered = new Set(
    timeline.moments.flatMap((each) =>
      each.kind === "pending" && /bound|working|seen/.test(sightings.get(each.device)?.state ?? "")
        ? each.device
        : [],
    ),
  );
  if (recovered.size > 0) notes.push(`pending at the timeout, but no longer: ${[...recovered].join(", ")}`);
  const mapped = [...sightings.keys()].filter((name) => /^[0-9a-f]{4,}\.[a-z]/.test(name));
  const strangers = mapped.filter((name) => !scene.named(name).device);
  if (inputs.tree && strangers.length > mapped.length / 2) {
    notes.push(
      `${inputs.tree.file} may not be the tree that was booted: it has no enabled node for ${strangers.slice(0, 3).join(", ")}`,
    );
  }
  return notes;
}

/** The further files that would settle what is only likely, or not explained at all. */
export function wantedFor(
  scene: Scene,
  causes: readonly Cause[],
  questions: readonly OpenQuestion[],
): string[] {
  const { inputs, timeline } = scene;
  const isOpen =
    questions.length > 0 ||
    causes.some(({ certainty, kind }) => certainty === "likely" || kind === "unbound");
  const lacksDriver = causes.some(({ kind }) => kind === "no-driver" || kind === "unbound");
  const lacksReasons = [...scene.sightings.values()].some(
    ({ state, reasonAt }) => state === "deferred" && !reasonAt,
  );
  const isEmptyHanded = causes.length === 0 && questions.length === 0;
  const wanted: string[] = [];
  if (isOpen && !inputs.tree)
    wanted.push("the device tree (--dtb) to follow suppliers that the kernel does not name");
  if (!timeline.list && (lacksReasons || (isEmptyHanded && !timeline.showsEveryProbe))) {
    wanted.push("/sys/kernel/debug/devices_deferred to see what is deferred now, and why");
  }
  if (isOpen && inputs.logs.every(({ boots }) => boots === 0))
    wanted.push("the kernel log (dmesg) to see which probes failed");
  if (lacksDriver && inputs.tree && !inputs.modules)
    wanted.push("the kernel's modules (--modules) to name the one to load");
  if (isOpen && !inputs.sysfs) wanted.push("a bundle from `reprobe collect` to be certain of what is bound");
  return wanted;
}
