import { waiting } from "../reason.js";
import type { Rule } from "../rule.js";

/** drivers/base/core.c */
export const DEVICE_LINKS: readonly Rule[] = [
  {
    pattern: /: (?:error -EPROBE_DEFER: )?((?:probe deferral - )?(?:wait for )?)supplier (\S.*)/,
    fact: ([lead, rest], { device }) => waiting(device, `${lead}supplier ${rest}`),
    printedBy: "device_links_check_suppliers",
    example: "platform 1000.hdmi: error -EPROBE_DEFER: supplier 2000.phy not ready",
  },
  {
    pattern: /: sync_state\(\) pending due to (\S+)/,
    fact: ([consumer], { device }) => ({ kind: "sync-state-pending", device, consumer }),
    printedBy: "fw_devlink_dev_sync_state",
    example: "acme-gcc 1000.gcc: sync_state() pending due to 2000.gpu",
  },
  {
    pattern: /: Failed to create device link (?:\(0x\w+\) )?with (?:supplier )?(\S+)/,
    fact: ([supplier], { device }) => ({ kind: "link-failed", device, supplier }),
    printedBy: "fw_devlink_create_devlink",
    example: "acme-phy 1000.phy: Failed to create device link (0x180) with supplier 0-0022 for /phy@1000",
  },
  {
    pattern: /: Fixed dependency cycle\(s\) with (\S+)/,
    fact: ([node]) => ({ kind: "cycle-fixed", node }),
    printedBy: "fw_devlink_create_devlink",
    example: "/panel: Fixed dependency cycle(s) with /soc/display@1000",
  },
];
