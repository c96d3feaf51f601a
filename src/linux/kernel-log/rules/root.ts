import type { Rule } from "../rule.js";

/** init/do_mounts.c, and the initramfs programs that do its job. */
export const ROOT: readonly Rule[] = [
  {
    pattern: /^Waiting for root device (\S+?)\.*$/,
    fact: ([root]) => ({ kind: "root-awaited", root }),
    printedBy: "wait_for_root",
    example: "Waiting for root device /dev/mmcblk0p2...",
  },
  {
    pattern: /^VFS: Cannot open root device "([^"]*)"/,
    fact: ([root]) => ({ kind: "root-missing", root: root === "(null)" ? undefined : root || undefined }),
    printedBy: "mount_root_generic",
    example: 'VFS: Cannot open root device "mmcblk0p2" or unknown-block(0,0): error -6',
  },
  {
    pattern: /^(?:Kernel panic - not syncing: )?VFS: Unable to mount root fs (via NFS)?/,
    fact: ([nfs]) => ({ kind: "root-missing", root: nfs ? "/dev/nfs" : undefined }),
    printedBy: "mount_root_generic",
    example: "Kernel panic - not syncing: VFS: Unable to mount root fs on unknown-block(0,0)",
  },
  {
    pattern: /^ALERT! +(\S+) does not exist/,
    fact: ([root]) => ({ kind: "root-missing", root }),
    printedBy: "initramfs-tools",
    example: "ALERT!  UUID=0a1b-2c3d does not exist.  Dropping to a shell!",
  },
  {
    pattern: /^Gave up waiting for root /,
    fact: () => ({ kind: "root-missing", root: undefined }),
    printedBy: "initramfs-tools",
    example: "Gave up waiting for root file system device.  Common problems:",
  },
  {
    pattern: /Warning: (\/dev\/\S+) does not exist$/,
    fact: ([root]) => ({ kind: "root-missing", root }),
    printedBy: "dracut",
    example: "dracut-initqueue[301]: Warning: /dev/disk/by-uuid/0a1b-2c3d does not exist",
  },
  {
    pattern: /^ERROR: device '([^']+)' not found\. Skipping fsck/,
    fact: ([root]) => ({ kind: "root-missing", root }),
    printedBy: "mkinitcpio",
    example: "ERROR: device '/dev/nvme0n1p2' not found. Skipping fsck.",
  },
  {
    pattern: /^VFS: Mounted root \((\w+) filesystem\)(?:.* on device (\d+:\d+))?/,
    fact: ([type, disk]) => ({
      kind: "mounted",
      disk: type.startsWith("nfs") ? type : disk || type,
    }),
    printedBy: "do_mount_root",
    example: "VFS: Mounted root (ext4 filesystem) readonly on device 179:2.",
  },
  {
    pattern: /^EXT[234]-fs \((\S+)\): mounted filesystem/,
    fact: ([disk]) => ({ kind: "mounted", disk }),
    printedBy: "ext4_fill_super",
    example: "EXT4-fs (mmcblk0p2): mounted filesystem with ordered data mode. Quota mode: none.",
  },
];
