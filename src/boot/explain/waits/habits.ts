import { memoised } from "../../../linux/devicetree/per-node.js";
import { compatibles } from "../../../linux/devicetree/properties.js";
import type { Scene, Subject } from "../scene.js";
import type { WaitSource } from "./wait.js";
import { type Words, wordsOf } from "./words.js";

/** A wait that is written into a driver, on a supplier that no tree or table describes. */
interface Habit {
  /** How well it fits the waiter, from 0 to 1. */
  readonly fit: (words: Words, waiter: Subject) => number;
  /** The supplier's name, if the input gives it. */
  readonly find: (scene: Scene) => string | undefined;
  /** What it is otherwise called. */
  readonly usually: string;
  /** Any one of these drives it. */
  readonly modules?: readonly string[];
  /** The `compatible` of the device that registers it. A tree without one has no such wait. */
  readonly functionOf?: string;
}

const INTEL = 0x8086;
const INTEL_AUDIO = /^0000:00:(?:1f\.3|0e\.0|03\.0|1b\.0)$/;
const SENSOR = /^i2c-(?:OVTI|HIMX|SONY|GCTI|INT3(?:3BE|47[9AE]|537|474))/;

/** Of several, one that is not seen to work. */
const onPci = (test: (pciClass: number) => boolean) => (scene: Scene) => {
  const all = scene.reading.all("pci-device").filter((each) => each.vendor === INTEL && test(each.class));
  return (all.find(({ device }) => scene.named(device).sighting?.state !== "working") ?? all[0])?.device;
};

const called = (pattern: RegExp) => (scene: Scene) => {
  const all = [...scene.reading.devices.values()].filter(({ name }) => pattern.test(name));
  return (all.find(({ state }) => state !== "working" && state !== "bound") ?? all[0])?.name;
};

const inTree = (pattern: RegExp) => (scene: Scene) =>
  scene.board?.devices.find(({ name }) => pattern.test(name))?.name;

const HABITS: readonly Habit[] = [
  // `snd_hdac_i915_init()`, for HD audio, SOF and AVS alike.
  {
    fit: ({ wants, text }, { name = "" }) =>
      wants?.kind === "graphics" ? 1 : !text && INTEL_AUDIO.test(name) ? 0.5 : 0,
    find: onPci((pciClass) => pciClass >> 8 === 3),
    usually: "0000:00:02.0",
    modules: ["i915", "xe"],
  },
  // `ipu_bridge_init()`, which the image processor's driver calls, makes a camera sensor's endpoint.
  {
    fit: ({ text, resources }, { name = "" }) =>
      /^i2c-[A-Z]/.test(name) && /endpoint|fwnode graph/.test(text)
        ? 1
        : SENSOR.test(name) && resources.length === 0
          ? 0.3
          : 0,
    find: onPci((pciClass) => pciClass === 0x0480),
    usually: "0000:00:05.0",
    modules: ["intel_ipu6", "ipu3_cio2"],
  },
  // `ipu_bridge_ivsc_is_ready()`: that in turn waits for the visual sensing controller, where the camera is behind one.
  {
    fit: ({ text }) => (/^ipu\d bridge init failed/.test(text) ? 0.9 : 0),
    find: called(/^intel_vsc/),
    usually: "intel_vsc",
    modules: ["mei_vsc"],
  },
  // A sensor's clock, supplies and GPIOs come from its INT3472.
  {
    fit: ({ resources, text }, { name = "" }) =>
      SENSOR.test(name) && (!text || /clock|regulator|GPIO/.test(resources.join())) ? 0.5 : 0,
    find: called(/INT3472:/),
    usually: "INT3472:00",
  },
  // A PC's sound card knows its parts by fixed names. The HDMI codec sits on the HD audio link,
  {
    fit: ({ text }) => Number(/codec dai intel hdmi hifi\d/.test(text)),
    find: called(/^ehdaudio\dD2$/),
    usually: "ehdaudio0D2",
    modules: ["snd_hda_codec_hdmi"],
  },
  // the DSP's driver registers each interface as a "Pin",
  {
    fit: ({ text }) => Number(/cpu dai (?:idisp|ssp|dmic|sdw)\w* pin\d* not/.test(text)),
    find: called(INTEL_AUDIO),
    usually: "0000:00:1f.3",
  },
  // and the microphones have a codec that only stands in for one.
  {
    fit: ({ text }, { node }) => Number(!node && text.includes("codec dai dmic hifi")),
    find: called(/^dmic-codec/),
    usually: "dmic-codec",
    modules: ["snd_soc_dmic"],
  },
  // A Type-C PHY's bridge leads to its connector, whose own bridge Qualcomm's firmware link registers.
  {
    fit: ({ text }, { name = "" }) =>
      name.startsWith("aux_bridge.") && text.includes("drm bridge") ? 0.5 : 0,
    find: called(/^pmic_glink\.altmode\./),
    usually: "pmic_glink.altmode.0",
    modules: ["pmic_glink_altmode"],
    functionOf: "qcom,pmic-glink",
  },
  // `wkup_m3_ipc_get()`: the Cortex-M3 that suspends an AM335x or AM437x must have started.
  {
    fit: (_, { name }) => (name === "pm33xx" ? 0.9 : 0),
    find: (scene) => called(/wkup.m3.ipc/)(scene) ?? inTree(/wkup.m3.ipc/)(scene),
    usually: "44e11324.wkup_m3_ipc",
  },
  // `__of_reset_control_get()` makes a device of a `reset-gpios`, which has a driver of its own.
  {
    fit: ({ text, asked }, { node }) =>
      asked.join() === "reset" &&
      (node
        ? node.properties.has("reset-gpios") && !node.properties.has("resets")
        : text.includes("control not ready"))
        ? 0.9
        : 0,
    find: called(/^reset[-.]gpio\./),
    usually: "reset-gpio.0",
    modules: ["reset_gpio"],
  },
];

export const habitWaits: WaitSource = (scene) => {
  const supplierOf = memoised(({ find, usually, modules, functionOf }: Habit): Subject | undefined => {
    const chip =
      functionOf && scene.onBoard().find(({ node }) => node && compatibles(node).includes(functionOf));
    if (functionOf && scene.board && !chip) return undefined;
    const spoken = () =>
      scene
        .seen()
        .find((each) => each.sighting?.driver && modules?.includes(scene.driverOf(each)?.module ?? ""));
    const on = scene.named(find(scene) ?? spoken()?.name ?? usually);
    if (modules) on.drivers ??= modules.flatMap((each) => scene.kernel.driversInModule(each).slice(0, 1));
    return chip ? Object.assign(on, { chip, path: chip.path }) : on;
  });

  return (waiter) => {
    if (waiter.sighting?.state !== "deferred") return [];
    const words = wordsOf(waiter.sighting);
    return HABITS.flatMap((habit) => {
      const fit = habit.fit(words, waiter);
      const on = fit > 0 && supplierOf(habit);
      return on ? { waiter, on, hold: fit === 1 ? "named" : "loose", fit } : [];
    });
  };
};
