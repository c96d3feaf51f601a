import { setTimeout as delay } from "node:timers/promises";
import type { CoreEvent } from "../../machines/events.js";
import type { EventLog } from "../model/event-log/read-log.js";
import { LogPlayer } from "../model/inspect/log-player.js";
import { STOP } from "../model/inspect/roster.js";
import { styled } from "../text/styled.js";
import { type Inspector, serveInspector } from "./server/inspector.js";
import { openInBrowser } from "./server/open-in-browser.js";
import { printAside, warn } from "./terminal.js";

export interface InspectionOptions {
  readonly pace?: number;
  readonly port?: number;
  readonly open?: boolean;
  readonly wait: boolean;
  readonly exit?: boolean;
}

/** An inspector on the command line. All that it says goes to standard error. */
export class Inspection {
  private isOver = false;

  constructor(
    private readonly inspector: Inspector,
    private readonly options: InspectionOptions,
  ) {}

  /**
   * For a run. Its actors are stopped when it ends, which is kept from inspectors so that they can still
   * look.
   */
  get observer(): Pick<Inspector, "next" | "paceMs"> {
    return {
      paceMs: this.inspector.paceMs,
      next: (inspected) => {
        const isStop = "event" in inspected && inspected.event.type === STOP;
        if (!(this.isOver && isStop)) this.inspector.next(inspected);
      },
    };
  }

  /** Notes each event of the run. */
  follow({ type }: CoreEvent): void {
    this.isOver = type.startsWith("run.");
  }

  /** Says where the inspector is, and waits for someone to come. Call it once the inputs have proved good. */
  async begin(): Promise<void> {
    const { url, host, connected } = this.inspector;
    printAside([
      [styled("bold", "inspector"), `: ${url}`],
      `  @statelyai/inspect  ws://${host}`,
      `  @xstate/inspect     ws://${host}/xstate4`,
    ]);
    if (this.options.open && !(await openInBrowser(url))) warn("found no browser to open; set BROWSER");
    if (!this.options.wait) return;
    printAside(["Waiting for an inspector to connect; --no-wait starts at once."]);
    await connected;
  }

  /** Plays a log to actors, at the pace. */
  async play({ header, events }: EventLog): Promise<void> {
    await this.begin();
    const player = new LogPlayer(header, this.inspector);
    const { paceMs } = this.inspector;
    for (const event of events) {
      await player.turn();
      if (player.play(event) && paceMs > 0) await delay(paceMs);
    }
  }
}

/**
 * Before the end, a signal kills the process as usual. A log is written in whole lines, so it still replays.
 */
function interrupt(): Promise<void> {
  return new Promise((resolve) => {
    const stop = () => {
      process.off("SIGINT", stop).off("SIGTERM", stop);
      resolve();
    };
    process.on("SIGINT", stop).on("SIGTERM", stop);
    printAside(["Still serving the final state; Ctrl-C stops."]);
  });
}

export async function inspectDuring(
  options: InspectionOptions,
  work: (inspection: Inspection) => Promise<void>,
): Promise<void> {
  const inspector = await serveInspector({ port: options.port, paceMs: options.pace });
  try {
    await work(new Inspection(inspector, options));
    if (!options.exit) await interrupt();
  } finally {
    await inspector.close();
  }
}
