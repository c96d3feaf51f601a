import { type Rule, signed } from "../rule.js";

/** The firmware loader, and the processors that run what it loads. */
export const FIRMWARE: readonly Rule[] = [
  {
    pattern: /: Direct firmware load for (\S+) failed with error (-\d+)/,
    fact: ([firmware, error], speaker) => ({
      kind: "firmware-failed",
      ...speaker,
      firmware,
      error: signed(error),
    }),
    printedBy: "_request_firmware",
    example: "acme-codec 3-0024: Direct firmware load for acme/dsp.img failed with error -2",
  },
  {
    pattern: /: firmware: failed to load (\S+) \((-\d+)\)/,
    fact: ([firmware, error], speaker) => ({
      kind: "firmware-failed",
      ...speaker,
      firmware,
      error: signed(error),
    }),
    printedBy: "fw_get_filesystem_firmware, in Debian",
    example: "acme-codec 3-0024: firmware: failed to load acme/dsp.img (-2)",
  },
  {
    pattern: /^(?:remoteproc )?(remoteproc\d+): (\S+) is available/,
    fact: ([name, device]) => ({ kind: "class-device", device, name }),
    printedBy: "rproc_add",
    example: "remoteproc remoteproc0: 5200000.remoteproc is available",
  },
  {
    pattern: /: can't start rproc \S+: (-\d+)/,
    fact: ([error], { device }) => ({ kind: "start-failed", device, error: signed(error) }),
    printedBy: "rproc_start",
    example: "remoteproc remoteproc0: can't start rproc 5200000.remoteproc: -110",
  },
  {
    pattern: /^(?:remoteproc )?remoteproc\d+: remote processor (\S+) is now up/,
    fact: ([device]) => ({ kind: "in-service", devices: [device] }),
    printedBy: "rproc_start",
    example: "remoteproc remoteproc0: remote processor 5200000.remoteproc is now up",
  },
];
