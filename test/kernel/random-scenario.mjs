/**
 * core: rival drivers and children. lifecycle: removal, unbinding and blocking. links: device links, the
 * timeout and sync_state. firmware: fw_devlink. async: probes that overlap. mixed: all that does not overlap,
 * together. clock: the timeout's, with late drivers and the wait for the root device. effort: best-effort
 * probing. match: matches that defer. probe-links: links that probes add. pins: pins that fail. boot: those five
 * together. locks: parent locks, under probes that overlap.
 */
export const FAMILIES = [
  "core",
  "lifecycle",
  "links",
  "firmware",
  "async",
  "mixed",
  "clock",
  "effort",
  "match",
  "probe-links",
  "pins",
  "boot",
  "locks",
];

function dice(seed) {
  let state = seed >>> 0;
  const random = () => {
    state = (state + 0x9e3779b9) >>> 0;
    const bits = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return (Math.imul(bits ^ (bits >>> 12), 0x297a2d39) >>> 0) / 2 ** 32;
  };
  const below = (n) => Math.floor(random() * n);
  return {
    below,
    chance: (p) => random() < p,
    pick: (items) => items[below(items.length)],
    shuffled: (items) =>
      items
        .map((item) => [random(), item])
        .sort(([a], [b]) => a - b)
        .map(([, item]) => item),
  };
}

function hardware(has, size, { below, chance, pick }) {
  const kinds = 2 + below(size);
  const kind = () => `acme,k${below(kinds)}`;
  const devices = Array.from({ length: size }, (_, i) => ({ name: `dev${i}`, compatible: [kind()] }));
  const drivers = Array.from({ length: kinds }, (_, k) => ({ name: `drv${k}`, compatible: [`acme,k${k}`] }));
  devices.forEach((device, i) => {
    const suppliers = devices.filter((_, j) => (j < i ? chance(1.3 / i) : j > i && chance(0.1 / size)));
    const isOptional = (has("links") || has("firmware")) && chance(0.25);
    if (suppliers.length) device[isOptional ? "optional" : "needs"] = suppliers.map(({ name }) => name);
    if (has("firmware")) {
      const linked = devices.filter(
        (each) => each !== device && chance(suppliers.includes(each) ? 0.8 : 0.5 / size),
      );
      if (linked.length)
        device.firmwareLinks = linked.map(({ name }) => ({ supplier: name, nested: chance(0.3) }));
    }
    if (has("overlap")) device.probeMs = 2 ** i;
    if (has("oddities") && chance(0.15)) device.compatible.push(kind());
    if (has("oddities") && chance(0.03)) device.leftovers = ["memory"];
  });
  for (const driver of drivers) {
    if (has("overlap")) driver.async = chance(0.7);
    if ((has("links") || has("firmware")) && chance(0.4)) driver.syncState = true;
  }
  for (let i = has("overlap") ? 0 : below(3); i > 0; i--) {
    const returns = pick(["ENODEV", "ENXIO", "EIO", "EINVAL", "EPROBE_DEFER", undefined]);
    drivers.push({ name: `rival${i}`, compatible: [kind()], returns });
  }
  const roots = devices.filter((device, i) => {
    if (i === 0 || (has("locks") ? chance(0.5) : has("overlap") || !chance(0.15))) return true;
    const parent = pick(devices.slice(0, i));
    parent.children = [...(parent.children ?? []), device.name];
    if (has("oddities") && chance(0.3)) parent.childrenFirst = true;
    return false;
  });
  return { devices, drivers, roots };
}

function story(has, { drivers, roots }, { below, chance, pick, shuffled }) {
  const steps = shuffled([
    ...roots.map(({ name }) => ({ op: "add-device", device: name })),
    ...drivers.filter(() => chance(0.95)).map(({ name }) => ({ op: "add-driver", driver: name })),
  ]);
  const insert = (from, step) => {
    const at = from + below(steps.length - from + 1);
    steps.splice(at, 0, step);
    return at + 1;
  };
  const after = (test) => steps.findLastIndex(test) + 1;
  const added = (name) => after((step) => step.op === "add-device" && step.device === name);
  const lateInit = () => after((step) => step.op === "late-init");
  for (const step of steps) if (has("overlap") || (has("oddities") && chance(0.3))) step.settle = false;
  insert(0, { op: "late-init" });
  if (has("links")) {
    for (const { name: consumer, needs = [], optional = [] } of roots) {
      for (const supplier of [...needs, ...optional].filter((name) => added(name) && chance(0.7))) {
        const step = { op: "add-link", consumer, supplier, autoprobe: chance(0.5) };
        const from = Math.max(added(consumer), added(supplier));
        if (has("oddities")) insert(from, step);
        else steps.splice(from, 0, step);
      }
    }
  }
  if (has("links") || has("firmware")) {
    if (chance(0.6)) insert(lateInit(), { op: "timeout" });
    if (chance(0.5)) steps.push({ op: "unbind", device: pick(roots).name });
  }
  if (has("lifecycle")) {
    const { name: device } = pick(roots);
    const { driver } = pick(steps.filter((step) => step.driver)) ?? {};
    const lastUse = () => after((step) => [step.device, step.consumer, step.supplier].includes(device));
    if (chance(0.7)) insert(added(device), { op: "unbind", device });
    if (chance(0.7)) insert(insert(lastUse(), { op: "remove-device", device }), { op: "add-device", device });
    if (driver)
      insert(
        insert(
          after((step) => step.driver === driver),
          { op: "remove-driver", driver },
        ),
        { op: "add-driver", driver },
      );
    if (chance(0.5)) insert(insert(lateInit(), { op: "block" }), { op: "unblock" });
  }
  return steps;
}

/** Gives the devices' dependencies their other forms. */
function refine(has, { devices, drivers }, { chance, pick }) {
  const move = (device, from, to, form = (names) => names) => {
    if (!device[from]) return;
    device[to] = form(device[from]);
    delete device[from];
  };
  const probeLink = (supplier) => ({
    supplier,
    ...pick([{}, { autoprobe: true }, { autoremove: "consumer" }, { autoremove: "supplier" }]),
  });
  for (const device of devices) {
    if (has("clock") && chance(0.3)) move(device, "needs", "optional");
    if (has("clock") && chance(0.4)) move(device, "optional", "failsWithout");
    if (has("effort") && chance(0.3)) device.bestEffort = true;
    if (has("effort") && chance(0.4)) delete device.needs;
    if (has("effort") && chance(0.12)) device.returns = pick(["EIO", "ENODEV"]);
    if (has("match") && chance(0.4)) move(device, "needs", "matchNeeds");
    if (has("probe-links") && chance(0.6)) {
      const { needs } = device;
      move(device, "needs", "probeLinks", (names) => names.map(probeLink));
      // Most drivers link to a supplier only once they have found it.
      if (chance(0.4)) device.needs = needs;
    }
    if (has("pins") && chance(0.25)) move(device, "needs", "pins", (needs) => ({ needs }));
    if (has("pins") && chance(0.15))
      device.pins = { ...device.pins, returns: pick(["EIO", "EINVAL", "ENODEV", "ENOMEM", "EPROBE_DEFER"]) };
    if (has("locks") && device.children && chance(0.6)) device.childrenFirst = true;
  }
  if (has("locks")) for (const driver of drivers) driver.async &&= chance(0.5);
}

/**
 * What comes after late-init. The kernel's timer may be an eighth late, so waits come in units of 0.3 timeouts,
 * whose sums keep clear of that.
 */
function lateStory(has, steps, seconds, { devices }, { below, chance, pick }) {
  const from = steps.findIndex((step) => step.op === "late-init") + 1;
  const insert = (step) => steps.splice(from + below(steps.length - from + 1), 0, step);
  if (has("effort") && chance(0.7))
    insert({ op: "best-effort", unless: chance(0.3) ? pick(devices).name : undefined });
  if (!has("clock")) return steps;
  for (let i = 1 + below(5); i > 0; i--)
    insert({ op: "wait", ms: 300 * (seconds > 0 ? seconds : 10) * pick([1, 2, 2, 3, 3, 4]) });
  if (chance(0.25)) insert({ op: "wait-for-root", device: pick(devices).name });
  const keepsTimeout = chance(0.2);
  return steps.filter((step) => step.op !== "timeout" || keepsTimeout);
}

const FEATURES = {
  async: ["overlap"],
  mixed: ["lifecycle", "links", "firmware", "oddities"],
  clock: ["clock", "firmware"],
  effort: ["effort", "firmware"],
  match: ["match", "lifecycle"],
  "probe-links": ["probe-links", "lifecycle", "links"],
  boot: ["clock", "effort", "match", "probe-links", "pins", "lifecycle", "firmware", "oddities"],
  locks: ["locks", "overlap"],
};

/** The same arguments always give the same scenario. `size` is its number of devices. */
export function randomScenario(family, seed, size) {
  const has = (feature) => (FEATURES[family] ?? [family]).includes(feature);
  const random = dice(seed);
  const board = hardware(has, size ?? 3 + random.below(has("overlap") ? 4 : 14), random);
  const fwDevlink = has("firmware") ? random.pick(["on", "on", "on", "permissive", "off"]) : undefined;
  const { devices, drivers } = board;
  const deferredProbeTimeout = has("clock") ? random.pick([10, 10, 10, 1, 30, 0, "off"]) : undefined;
  const steps = lateStory(has, story(has, board, random), deferredProbeTimeout, board, random);
  refine(has, board, random);
  const buses = has("locks") ? [{ name: "platform", parentLock: true }] : undefined;
  return { version: 1, kernel: "6.12", fwDevlink, deferredProbeTimeout, buses, devices, drivers, steps };
}
