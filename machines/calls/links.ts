import type { LinkStatus } from "../events.js";
import type { Kernel } from "../kernel/kernel.js";
import type { DeviceRecord, Link } from "../kernel/records.js";
import type { ProbeLink } from "../specs.js";
import { dependentsOf, isAmong } from "./dependents.js";

export function linksToConsumers(kernel: Kernel, supplier: string): Link[] {
  return kernel
    .device(supplier)
    .consumers.flatMap((consumer) =>
      kernel.device(consumer).suppliers.filter((link) => link.supplier === supplier),
    );
}

export function setLink(kernel: Kernel, link: Link, change: Partial<Link>): void {
  const changed = { ...link, ...change };
  const { consumer, supplier, status, syncOnly } = changed;
  const suppliers = kernel
    .device(consumer)
    .suppliers.map((each) => (each.supplier === supplier ? changed : each));
  kernel.update(consumer, { suppliers });
  if (status === link.status && syncOnly === link.syncOnly) return;
  kernel.recordAside({ type: "link.changed", consumer, supplier, status, enforced: !syncOnly });
}

function dropLink(kernel: Kernel, { consumer, supplier }: Link): void {
  kernel.update(consumer, {
    suppliers: kernel.device(consumer).suppliers.filter((link) => link.supplier !== supplier),
  });
  kernel.update(supplier, {
    consumers: kernel.device(supplier).consumers.filter((name) => name !== consumer),
  });
  kernel.recordAside({ type: "link.removed", consumer, supplier });
}

function setLinkState(kernel: Kernel, device: string, linkState: DeviceRecord["linkState"]): void {
  if (kernel.device(device).linkState !== linkState) kernel.update(device, { linkState });
}

const isInUse = ({ status }: Link) => status === "consumer-probe" || status === "active";

/** What a link goes back to when its consumer lets go of it. */
const idleStatus = (kernel: Kernel, { supplier }: Link): LinkStatus =>
  kernel.device(supplier).linkState === "bound" ? "available" : "dormant";

/** device_link_init_status() */
function firstStatus(consumer: DeviceRecord, supplier: DeviceRecord): LinkStatus {
  if (supplier.linkState === "unbinding") return "supplier-unbind";
  if (supplier.linkState === "no-driver") return "dormant";
  if (consumer.linkState === "probing") return "consumer-probe";
  if (supplier.linkState === "probing") return "dormant";
  return consumer.linkState === "bound" ? "active" : "available";
}

/** A link that is asked for again lasts as long as the longer lived of the two. */
function longerLife({ autoremove: has }: Link, { autoremove: wanted }: Pick<Link, "autoremove">) {
  return has && (wanted === "consumer" ? has : wanted);
}

/** A link that a driver asks for, and fw_devlink does not. */
export function addDriverLink(kernel: Kernel, consumer: string, link: ProbeLink): void {
  const { supplier, autoprobe = false, autoremove } = link;
  addLink(kernel, {
    consumer,
    supplier,
    autoprobe,
    autoremove,
    inferred: false,
    syncOnly: false,
    cycle: false,
  });
}

/** device_link_add() */
export function addLink(kernel: Kernel, wanted: Omit<Link, "status">): void {
  const { consumer, supplier, syncOnly } = wanted;
  const refuse = (reason: string) => kernel.recordAside({ type: "link.refused", consumer, supplier, reason });
  const { suppliers, linkState } = kernel.device(consumer);
  const devices = syncOnly ? [] : dependentsOf(kernel, consumer);
  if (consumer === supplier || isAmong(kernel, supplier, devices)) return refuse("it would close a cycle");
  if (syncOnly && (linkState === "bound" || linkState === "unbinding")) return;

  const existing = suppliers.find((link) => link.supplier === supplier);
  if (existing) {
    setLink(kernel, existing, {
      inferred: existing.inferred && wanted.inferred,
      syncOnly: existing.syncOnly && syncOnly,
      autoremove: longerLife(existing, wanted),
    });
    if (!existing.syncOnly) return;
  } else {
    const status = firstStatus(kernel.device(consumer), kernel.device(supplier));
    kernel.update(consumer, { suppliers: [...suppliers, { ...wanted, status }] });
    kernel.update(supplier, { consumers: [...kernel.device(supplier).consumers, consumer] });
    kernel.recordAside({ type: "link.added", consumer, supplier, status, enforced: !syncOnly });
  }
  if (syncOnly) return;
  kernel.coordinate({ type: "reorder", devices });
  kernel.recordAside({ type: "pm.moved", devices });
}

/** dev_is_best_effort() */
export const isBestEffort = (kernel: Kernel, device: string): boolean =>
  kernel.globals.bestEffort || kernel.device(device).spec.bestEffort === true;

/** Best effort does without what only the firmware names, if no driver has matched that. */
const canDoWithout = (kernel: Kernel, { consumer, supplier, inferred }: Link): boolean =>
  inferred && isBestEffort(kernel, consumer) && !kernel.device(supplier).canMatch;

/**
 * device_links_check_suppliers(): the first supplier that is `missing`, and the first that best effort has
 * `skipped`.
 *
 * A device that is turned away counts as probing until its next probe, as in the kernel. A link that is added in that
 * time starts as "consumer probing", which costs the consumer one more deferral.
 */
export function claimSuppliers(
  kernel: Kernel,
  device: string,
): Partial<Record<"missing" | "skipped", string>> {
  setLinkState(kernel, device, "probing");
  const { suppliers } = kernel.device(device);
  if (suppliers.length === 0) return {};
  const isUnready = (link: Link) => link.status !== "available" && !link.syncOnly;
  const isSkipped = (link: Link) => isUnready(link) && canDoWithout(kernel, link);
  const missing = suppliers.findIndex((link) => isUnready(link) && !isSkipped(link));
  suppliers.forEach((link, index) => {
    if (isSkipped(link)) return;
    if (missing < 0) setLink(kernel, link, { status: "consumer-probe" });
    // device_links_missing_supplier()
    else if (index < missing || link.status === "consumer-probe") {
      setLink(kernel, link, { status: idleStatus(kernel, link) });
    }
  });
  return { missing: suppliers[missing]?.supplier, skipped: suppliers.find(isSkipped)?.supplier };
}

/** device_links_driver_bound() */
export function linksDriverBound(kernel: Kernel, device: string): void {
  for (const link of linksToConsumers(kernel, device)) {
    if (isInUse(link)) continue;
    setLink(kernel, link, { status: "available" });
    if (!link.autoprobe || !kernel.device(link.consumer).canMatch) continue;
    const { cause } = kernel;
    kernel.coordinate({ type: "defer", device: link.consumer });
    kernel.cause = cause;
  }
  for (const link of kernel.device(device).suppliers) {
    if (link.syncOnly || (link.status !== "consumer-probe" && canDoWithout(kernel, link)))
      dropLink(kernel, link);
    else setLink(kernel, link, { status: "active" });
  }
  setLinkState(kernel, device, "bound");
}

/** __device_links_no_driver() */
function letGoOfSuppliers(kernel: Kernel, device: string): void {
  for (const link of kernel.device(device).suppliers) {
    if (link.autoremove === "consumer") dropLink(kernel, link);
    else if (isInUse(link)) setLink(kernel, link, { status: idleStatus(kernel, link) });
  }
  setLinkState(kernel, device, "no-driver");
}

/** device_links_no_driver() */
export function linksNoDriver(kernel: Kernel, device: string): void {
  for (const link of linksToConsumers(kernel, device))
    if (isInUse(link)) setLink(kernel, link, { status: "dormant" });
  letGoOfSuppliers(kernel, device);
}

/** device_links_driver_cleanup() */
export function linksDriverCleanup(kernel: Kernel, device: string): void {
  for (const link of linksToConsumers(kernel, device)) {
    if (link.autoremove === "supplier" && link.status === "supplier-unbind") dropLink(kernel, link);
    else setLink(kernel, link, { status: "dormant" });
  }
  letGoOfSuppliers(kernel, device);
}

/** device_links_busy() */
export function linksBusy(kernel: Kernel, device: string): boolean {
  setLinkState(kernel, device, "unbinding");
  for (const link of linksToConsumers(kernel, device)) {
    if (isInUse(link)) return true;
    setLink(kernel, link, { status: "supplier-unbind" });
  }
  return false;
}

/** device_links_purge() */
export function purgeLinks(kernel: Kernel, device: string): void {
  for (const link of [...kernel.device(device).suppliers, ...linksToConsumers(kernel, device)])
    dropLink(kernel, link);
}
