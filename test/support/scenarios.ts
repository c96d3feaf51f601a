import fc from "fast-check";
import { FAMILIES, randomScenario } from "../kernel/random-scenario.mjs";

export const SEEDED = { seed: 20_260_612, numRuns: 60 };

/** Scenarios of every family, some with their probes made to overlap and their steps spread over threads. */
export const anyScenario = (size = fc.integer({ min: 2, max: 8 })) =>
  fc
    .record({
      family: fc.constantFrom(...FAMILIES),
      seed: fc.nat(),
      size,
      overlap: fc.boolean(),
      threaded: fc.nat(),
    })
    .map(({ family, seed, size, overlap, threaded }) => {
      const scenario = randomScenario(family, seed, size);
      if (!overlap) return scenario;
      const bit = (index) => ((threaded * 2_654_435_761) >>> (index % 29)) & 1;
      return {
        ...scenario,
        devices: scenario.devices.map((device, index) => ({ ...device, probeMs: index % 3 })),
        drivers: scenario.drivers.map((driver, index) => ({ ...driver, async: bit(index) === 1 })),
        steps: scenario.steps.map((step, index) => ({
          ...step,
          settle: bit(index + 7) === 1,
          on: bit(index + 3) && bit(index + 13) ? "modprobe" : undefined,
        })),
      };
    });

export const anyOptions = fc.record({
  kernel: fc.constantFrom("6.12", "6.12", "3.18"),
  seed: fc.option(fc.nat(), { nil: undefined }),
});
