/** Why a device was deferred, as far as the kernel says. `text` is the kernel's wording. */
export type Reason = { readonly text: string } & (
  | { readonly kind: "unknown" }
  /** A device link to a device that is not bound. */
  | { readonly kind: "supplier"; readonly device: string }
  /** A node that has no device yet: a path, or on 6.1 only the node's name. */
  | { readonly kind: "node"; readonly node: string }
  /** A part of a sound card, by its ASoC name. */
  | { readonly kind: "component"; readonly role: "cpu" | "codec" | "platform"; readonly name: string }
  | { readonly kind: "driver"; readonly driver: string; readonly message: string }
);

/** What the N of `probe of DEV returned N` means on the kernel that printed it. */
export type ProbeOutcome =
  | "bound"
  /** The driver ran and returned -EPROBE_DEFER. */
  | "deferred"
  /** The core deferred before the driver ran: device links, pins or the IOMMU. */
  | "held-back"
  /** -ENODEV or -ENXIO, after which the next driver has its turn. */
  | "rejected"
  | "failed"
  /** Before 5.14, anything but success. */
  | "not-bound";

/** What one message says. Errors are negative, as the kernel prints them. */
export type Statement =
  /** Comes before the other facts of each boot, whether or not the log holds its start. */
  | { readonly kind: "boot"; readonly number: number }
  | { readonly kind: "version"; readonly release: string }
  | { readonly kind: "command-line"; readonly commandLine: string }
  /** `deferred_probe_initcall` was called or has returned; other initcalls are left out. */
  | { readonly kind: "late-init"; readonly phase: "calling" | "returned" }
  | { readonly kind: "init-started" }
  | { readonly kind: "module-loaded"; readonly module: string }
  | { readonly kind: "module-refused"; readonly module: string }
  | { readonly kind: "probing"; readonly device: string; readonly driver: string }
  | { readonly kind: "bound"; readonly device: string; readonly driver: string }
  | {
      readonly kind: "probe-returned";
      readonly device: string;
      readonly driver: string | undefined;
      /** N, as printed. */
      readonly code: number;
      readonly outcome: ProbeOutcome;
      /** Nested probes are included. */
      readonly usecs: number;
    }
  | {
      readonly kind: "probe-failed" | "probe-rejected";
      readonly device: string;
      readonly driver: string | undefined;
      readonly error: number;
    }
  /** The core's own line for one deferral. */
  | { readonly kind: "deferral"; readonly device: string; readonly driver: string | undefined }
  /** A line that says what a probe is about to defer on. */
  | { readonly kind: "waiting"; readonly device: string; readonly reason: Reason }
  /** On the pending list when the timeout fired. */
  | { readonly kind: "pending"; readonly device: string; readonly reason: Reason }
  /** `driver_deferred_probe_check_state` stopped waiting for a supplier that it does not name. */
  | {
      readonly kind: "gave-up";
      readonly device: string;
      readonly driver: string | undefined;
      readonly error: number;
    }
  | { readonly kind: "list-move"; readonly device: string; readonly move: "added" | "retrying" | "removed" }
  /** What follows is the whole of `devices_deferred`, even if that is nothing. */
  | { readonly kind: "deferred-list" }
  /** A row of `devices_deferred`. */
  | { readonly kind: "listed"; readonly device: string; readonly reason: Reason }
  | { readonly kind: "pin-conflict"; readonly device: string; readonly pin: string; readonly holder: string }
  /** `device` is bound and `consumer` is not. */
  | { readonly kind: "sync-state-pending"; readonly device: string; readonly consumer: string }
  /** Something that exists only through these devices' drivers, such as a tty or an input device. */
  | { readonly kind: "in-service"; readonly devices: readonly string[] }
  /** The regulator core switches off a regulator that nothing uses, so its driver is bound. */
  | { readonly kind: "regulator-unused"; readonly regulator: string }
  /** Any other `dev_printk` line. `who` is the driver, or the bus when there is none. */
  | {
      readonly kind: "device-message";
      readonly device: string;
      readonly who: string;
      readonly message: string;
    };

export interface Located {
  /** Where the message starts, from 1. */
  readonly line: number;
  /** Microseconds by the kernel's clock. Wall-clock stamps say when a line was received, and give none. */
  readonly time: number | undefined;
  /** The message without its wrappers. */
  readonly text: string;
}

export type Fact = Statement & Located;

export type FactOf<Kind extends Fact["kind"]> = Fact & { readonly kind: Kind };
