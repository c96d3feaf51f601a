import { setTimeout as delay } from "node:timers/promises";
import type { WebSocket } from "ws";
import type { InspectionEvent } from "xstate";
import { controlIn } from "../../model/inspect/controls.js";
import { Feed } from "../../model/inspect/feed.js";
import { DEFAULT_PACE_MS, MAX_PACE_MS } from "../../model/inspect/pace.js";
import type { Protocol } from "../../model/inspect/protocol.js";
import { Roster } from "../../model/inspect/roster.js";
import { startPage } from "../../model/inspect/start-page.js";
import { statelyProtocol } from "../../model/inspect/stately-protocol.js";
import { xstate4Protocol } from "../../model/inspect/xstate4-protocol.js";
import { InputError } from "../../text/input-error.js";
import { type Page, serveOnLoopback } from "./loopback.js";

/** How long `close` waits for a receiver that is behind. */
const LAST_CALL_MS = 5000;

const INSPECTORS = [
  {
    label: "Stately Inspector (XState 5)",
    url: "https://stately.ai/inspect",
    greeting: "@statelyai.connected",
    path: "/",
    protocol: statelyProtocol(Date.now),
  },
  {
    label: "XState Visualizer (XState 4)",
    url: "https://stately.ai/viz?inspect",
    greeting: "xstate.inspecting",
    path: "/xstate4",
    protocol: xstate4Protocol,
  },
];

const START_PAGE: Page = {
  type: "text/html",
  body: startPage(INSPECTORS),
  headers: { "content-security-policy": "frame-ancestors 'none'", "referrer-policy": "no-referrer" },
};

export interface InspectorOptions {
  /** Any free port, unless given. */
  readonly port?: number | undefined;
  /**
   * Real time for the driver core to wait whenever a device has changed state: 100 unless given, 0 for none.
   */
  readonly paceMs?: number | undefined;
}

/** Pass it as `inspect` to `createDriverCore`, `simulate` or XState's `createActor`. */
export interface Inspector {
  /** `127.0.0.1:PORT`. `ws://HOST` speaks `@statelyai/inspect`, and `ws://HOST/xstate4` `@xstate/inspect`. */
  readonly host: string;
  /** The page for a browser. */
  readonly url: string;
  readonly paceMs: number;
  /** Resolves when the first receiver has connected, for a program that wants to be seen from its start. */
  readonly connected: Promise<void>;
  next(event: InspectionEvent): void;
  /** Brings the receivers up to date, and frees the port. Until then the server keeps the process alive. */
  close(): Promise<void>;
}

function checkRange(option: string, value: number, most: number): void {
  if (!Number.isInteger(value) || value < 0 || value > most)
    throw new InputError(`expected a whole number from 0 to ${most}, got ${value}`, { place: option });
}

/**
 * Streams the actors of XState systems to inspectors on this machine. They may send a driver core `step`,
 * `pause` and `resume`, and all else that they send is ignored.
 */
export async function serveInspector(options: InspectorOptions = {}): Promise<Inspector> {
  const { port = 0, paceMs = DEFAULT_PACE_MS } = options;
  checkRange("port", port, 65_535);
  checkRange("paceMs", paceMs, MAX_PACE_MS);
  const feeds = new Set<Feed>();
  const roster = new Roster(feeds);
  let onConnect = () => {};
  const connected = new Promise<void>((resolve) => {
    onConnect = resolve;
  });

  const feedWith = (protocol: Protocol) => (socket: WebSocket) => {
    const feed = new Feed(roster.actors, protocol, (text, sent) => socket.send(text, sent));
    feeds.add(feed);
    socket.on("message", (data) => {
      const control = controlIn(String(data));
      if (control) roster.control(control);
    });
    socket.on("close", () => feeds.delete(feed));
    onConnect();
  };
  const server = await serveOnLoopback({
    port,
    page: (path) => (path === "/" ? START_PAGE : undefined),
    socket(path) {
      const inspector = INSPECTORS.find((each) => each.path === path);
      return inspector && feedWith(inspector.protocol);
    },
  });

  return {
    host: server.host,
    url: `http://${server.host}/`,
    paceMs,
    connected,
    next: (event) => roster.observe(event),
    async close() {
      const idle = Promise.all([...feeds].map((feed) => feed.idle()));
      await Promise.race([idle, delay(LAST_CALL_MS, undefined, { ref: false })]);
      await server.close();
    },
  };
}
