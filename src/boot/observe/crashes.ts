import type { Moment, MomentOf } from "./moments.js";
import { driverIn } from "./names.js";

/** An oops, a task that hangs, or a warning. */
export interface Crash {
  readonly at: MomentOf<"trace">;
  /** Its call trace, the innermost first. */
  readonly frames: readonly MomentOf<"frame">[];
  /** The frame of a driver's probe function. */
  readonly probe: MomentOf<"frame"> | undefined;
  /** Whether a probe was running, even if the trace has lost that frame. */
  readonly inProbe: boolean;
  /** Whose probe, if only one device of that driver has come up in the input. */
  readonly device: string | undefined;
}

/** The core's and the buses' functions on the way to a driver's. */
const CORE_PROBE =
  /^(?:_*(?:really|driver|call_driver|bus|deferred|device|local_pci|pci_device|pci_call)_probe|(?:platform|platform_drv|i2c_device|spi|spi_drv|amba|mdio|phy|serdev_drv|mipi_dsi_drv|auxiliary_bus|usb)_probe(?:_interface|_device)?$|device_initial_probe|wait_for_device_probe)/;
const RUNS_A_PROBE = /^(?:really_probe|_*driver_probe_device)/;
/** One oops has several headings. */
const HEADING_LINES = 30;
const MOST_CRASHES = 20;
const MOST_FRAMES = 64;

const lettersOf = (name: string) => name.toLowerCase().split(/[-_]/).sort().join();

/** `acme_clk_probe [clk_acme]` is the probe of the driver `acme-clk`. */
function isOfDriver({ symbol, module }: MomentOf<"frame">, driver: string): boolean {
  return [symbol.replace(/_probe.*/, ""), module ?? ""].some((name) => lettersOf(name) === lettersOf(driver));
}

/** The function that the bus called. Those that it calls in turn may be a library's, and beyond the bus is a parent's. */
function probeAmong(frames: readonly MomentOf<"frame">[]): MomentOf<"frame"> | undefined {
  const probes = frames.filter(({ symbol }) => /_probe(?:$|\.)/.test(symbol));
  const first = probes.findIndex(({ symbol }) => !CORE_PROBE.test(symbol));
  const bus = probes.findIndex(({ symbol }, i) => i > first && CORE_PROBE.test(symbol));
  return first < 0 ? undefined : probes[bus < 0 ? first : bus - 1];
}

/** The first few of the oopses and hangs, or of the warnings. */
export function crashesIn(moments: readonly Moment[], kind: "fatal" | "warning"): Crash[] {
  if (!moments.some((each) => each.kind === "trace")) return [];
  const traces: { at: MomentOf<"trace">; frames: MomentOf<"frame">[]; underWay: string[] }[] = [];
  const probing = new Set<string>();
  const drivers = new Map<string, string>();
  let open: (typeof traces)[number] | undefined;
  for (const moment of moments) {
    if (moment.kind === "probing") probing.add(moment.device);
    else if ("device" in moment && /^(?:bound|probe-|deferral|list-move)/.test(moment.kind))
      probing.delete(moment.device);
    const driver = driverIn(moment);
    if (driver && "device" in moment) drivers.set(moment.device, driver);
    if (moment.kind === "frame" && open && open.frames.length < MOST_FRAMES) open.frames.push(moment);
    if (moment.kind !== "trace") continue;
    if (open?.frames.length === 0 && Math.abs(moment.line - open.at.line) < HEADING_LINES) continue;
    const counts = (moment.cause === "warning") === (kind === "warning") && traces.length < MOST_CRASHES;
    open = counts ? { at: moment, frames: [], underWay: [...probing] } : undefined;
    if (open) traces.push(open);
  }
  return traces.map(({ at, frames, underWay }) => {
    const probe = probeAmong(frames);
    const inProbe = !!probe || frames.some(({ symbol }) => RUNS_A_PROBE.test(symbol));
    const owners = [...drivers].flatMap(([device, driver]) =>
      probe && isOfDriver(probe, driver) ? device : [],
    );
    const announced = underWay.findLast((device) => probing.has(device));
    const device = inProbe ? (announced ?? (owners.length === 1 ? owners[0] : undefined)) : undefined;
    return { at, frames, probe, inProbe, device };
  });
}
