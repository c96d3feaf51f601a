import type { Observable } from "rxjs";
import type { WebSocket } from "ws";
import { UPDATES_PATH, type Update } from "../../viewer/recording.js";
import { type LoopbackServer, serveOnLoopback } from "./loopback.js";

export interface ViewerOptions {
  readonly page: string;
  readonly port?: number | undefined;
  /** For a live run. Each page subscribes for itself, and expects every update from the first. */
  readonly updates?: Observable<Update> | undefined;
}

/** A page cannot forbid framing in its own policy. */
const HEADERS = { "content-security-policy": "frame-ancestors 'none'" };

/** Serves the viewer's page, and a live run's events to it. Nothing that a page sends is read. */
export function serveViewer({ page, port, updates }: ViewerOptions): Promise<LoopbackServer> {
  const feed = (socket: WebSocket) => {
    const subscription = updates?.subscribe((update) => socket.send(JSON.stringify(update)));
    socket.on("close", () => subscription?.unsubscribe());
  };
  return serveOnLoopback({
    port,
    page: (path) => (path === "/" ? { type: "text/html", body: page, headers: HEADERS } : undefined),
    socket: (path) => (updates && path === UPDATES_PATH ? feed : undefined),
  });
}
