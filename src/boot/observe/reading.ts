import type { Board, BoardDevice } from "../../linux/board/board.js";
import type { Sysfs } from "../../linux/bundle/sysfs.js";
import type { BootLog } from "./boot-log.js";
import type { Crash } from "./crashes.js";
import type { Identity } from "./identity.js";
import type { Moment } from "./moments.js";
import type { Sighting } from "./sightings.js";
import type { Timeline } from "./timeline.js";

/** All that is known of one boot. Each `file` is the name under which evidence is cited. */
export interface BootInputs {
  /** Kernel logs and deferred lists. */
  readonly logs: readonly BootLog[];
  readonly tree?: { readonly file: string; readonly board: Board } | undefined;
  readonly sysfs?: ({ readonly file: string } & Sysfs) | undefined;
  readonly modules?: { readonly file: string; readonly release: string | undefined } | undefined;
}

export interface BootWarning {
  readonly kind: "other-tree" | "other-modules" | "crash" | "panic" | "missing-root";
  /** A sentence without its full stop. */
  readonly text: string;
}

/** The one reading of a boot. Every command takes the state of each device from here. */
export interface Reading extends Timeline {
  /** By the input's names, in the order in which they first come up. */
  readonly devices: ReadonlyMap<string, Sighting>;
  /** Shown by a list, a pending line, a timeout that they failed at, or a boot that ends waiting for them. */
  readonly stuck: readonly string[];
  /** They deferred, and the input does not show what came of that. */
  readonly uncertain: readonly string[];
  /** Only with a tree. */
  readonly identity: Identity | undefined;
  /** The tree's devices that some line shows at work, even if none names them, with the first such line. */
  readonly atWork: ReadonlyMap<BoardDevice, Moment>;
  /** With `missingRoot`, the stuck and failed devices that may hold the root file system. */
  readonly rootHolders: readonly string[];
  readonly crashes: readonly Crash[];
  /** The warnings that have a call trace. */
  readonly warned: readonly Crash[];
  readonly warnings: readonly BootWarning[];
}
