export type DeviceClass = "mmc" | "usb" | "disk" | "pci" | "network" | "flash" | "sound";

/** By the words in a controller's own name or its driver's. */
const CLASSES: readonly (readonly [DeviceClass, RegExp])[] = [
  ["mmc", /mmc|sdhc|mshc|sdhost|sdhi|\.sd\b|sdio/],
  ["usb", /usb|dwc[23]|[eox]hci/],
  ["disk", /sata|ahci|ufs/],
  ["pci", /pcie?\b/],
  ["network", /ethernet|[eg]mac|\bfec|cpsw/],
  ["flash", /nand|qspi|ospi|flash/],
  ["sound", /sound|audio-card|audio-graph|asoc.*card/],
];
/** These are named after the controller that they serve. */
const HELPER =
  /phy|regul|pwrseq|vmmc|vcc|vdd|vbus|clk|clock|gpio|pin|mdio|mux|supply|power|^mmc\d+:|^\d+-[\d.:]+$/;

/** What kind of controller a device is, where its name tells. */
export function classOf(name: string, driver = ""): DeviceClass | undefined {
  const words = `${name} ${driver}`.toLowerCase();
  if (HELPER.test(words) || HELPER.test(name)) return undefined;
  return CLASSES.find(([, pattern]) => pattern.test(words))?.[0];
}

/** The controllers that may hold a root file system. A label or a UUID may be on any disk. */
export function classesHolding(root: string | undefined): readonly DeviceClass[] {
  const disk = root?.replace(/^\/dev\//, "") ?? "";
  if (/^(?:mmcblk|179:|b3)/.test(disk)) return ["mmc"];
  if (/^sd[a-z]/.test(disk)) return ["usb", "disk", "pci"];
  if (disk.startsWith("nvme")) return ["pci"];
  if (/^(?:nfs|cifs)/.test(disk)) return ["network"];
  if (/^(?:ubi|mtd)/.test(disk)) return ["flash"];
  return disk.startsWith("ram") ? [] : ["mmc", "usb", "disk", "pci"];
}
