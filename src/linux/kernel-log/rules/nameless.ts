import { driverReason, parseReason } from "../reason.js";
import type { Rule } from "../rule.js";

/** Deferrals that do not say whose they are. */
export const NAMELESS: readonly Rule[] = [
  {
    pattern: /^probe deferral - (supplier \S+ not ready|wait for supplier \S+)$/,
    fact: ([reason]) => ({ kind: "nameless-waiting", reason: parseReason(reason) }),
    printedBy: "device_links_check_suppliers",
    example: "probe deferral - supplier 2000.phy not ready",
  },
  {
    pattern: /^\[drm[^*]{0,100}\] \*ERROR\* (.{1,200})-517\b/,
    fact: ([words]) => ({ kind: "nameless-waiting", reason: driverReason("", `${words}-517`) }),
    printedBy: "__drm_err",
    example: "[drm:acme_bind [acme]] *ERROR* failed to find the panel: -517",
  },
];
