import type { Rule } from "../rule.js";

/** DRM, and the component framework on which its drivers are built. */
export const DISPLAY: readonly Rule[] = [
  {
    pattern: /\[drm\] Initialized .{1,80} for (\S+) on minor/,
    fact: ([device]) => ({ kind: "in-service", devices: [device] }),
    printedBy: "drm_dev_register",
    example: "[drm] Initialized acme 1.0.0 for 1000.display on minor 0",
  },
  {
    pattern: /: bound (\S+) \(ops /,
    fact: ([device]) => ({ kind: "in-service", devices: [device] }),
    printedBy: "component_bind",
    example: "acme-drm display-subsystem: bound 1000.hdmi (ops acme_hdmi_ops)",
  },
];
