import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { type WebSocket, WebSocketServer } from "ws";
import { InputError } from "../../text/input-error.js";

const ADDRESS = "127.0.0.1";
const MAX_PAYLOAD_BYTES = 1 << 16;
/** How long a peer has to answer a close before it is cut off. */
const CLOSE_GRACE_MS = 1000;
const GOING_AWAY = 1001;

export interface Page {
  /** The media type, such as `text/html`. It is sent as UTF-8. */
  readonly type: string;
  readonly body: string;
  readonly headers?: Readonly<Record<string, string>> | undefined;
}

export interface LoopbackOptions {
  /** Without one, or with 0, the system picks a free port. */
  readonly port?: number | undefined;
  /** Web pages that may connect, besides the server's own. Programs send no `Origin`, and always may. */
  readonly allowedOrigins?: readonly string[] | undefined;
  /** What to answer a GET with. A path is only a name: the server reads no files. */
  readonly page?: ((path: string) => Page | undefined) | undefined;
  /** What takes a WebSocket to this path, if anything does. */
  readonly socket?: ((path: string) => ((socket: WebSocket) => void) | undefined) | undefined;
}

export interface LoopbackServer {
  /** As `127.0.0.1:PORT`. */
  readonly host: string;
  /** Delivers what has been sent, ends every connection and frees the port. It is safe to call twice. */
  close(): Promise<void>;
}

/** `Host` defeats DNS rebinding, and `Origin` keeps out the other pages in the user's browser. */
function isTrusted({ headers, socket }: IncomingMessage, allowedOrigins: readonly string[]): boolean {
  const own = [ADDRESS, "localhost"].map((name) => new URL(`http://${name}:${socket.localPort}`));
  return (
    own.some(({ host }) => host === headers.host?.toLowerCase()) &&
    [undefined, ...own.map(({ origin }) => origin), ...allowedOrigins].includes(headers.origin)
  );
}

const pathOf = ({ url = "/" }: IncomingMessage): string => url.replace(/\?.*/, "");

function respond(response: ServerResponse, status: number, { type, body, headers }: Page): void {
  response.writeHead(status, {
    "content-type": `${type}; charset=utf-8`,
    "cache-control": "no-store",
    "x-content-type-options": "nosniff",
    "cross-origin-resource-policy": "same-origin",
    ...headers,
  });
  response.end(body);
}

function listenError(error: NodeJS.ErrnoException, port: number): Error {
  const cause = { EADDRINUSE: "is in use", EACCES: "needs privileges" }[error.code ?? ""];
  return cause ? new InputError(`port ${port} ${cause}; choose another, or 0 for any free one`) : error;
}

/** Serves pages and WebSockets to this machine alone. */
export async function serveOnLoopback(options: LoopbackOptions): Promise<LoopbackServer> {
  const { port = 0, allowedOrigins = [] } = options;
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_PAYLOAD_BYTES });
  const server = createServer((request, response) => {
    const refuse = (status: number, body: string) => respond(response, status, { type: "text/plain", body });
    if (!isTrusted(request, allowedOrigins)) return refuse(403, "This Host or Origin is not allowed.\n");
    if (request.method !== "GET" && request.method !== "HEAD") return refuse(405, "Only GET is served.\n");
    const page = options.page?.(pathOf(request));
    return page ? respond(response, 200, page) : refuse(404, "There is no such page.\n");
  });
  server.on("upgrade", (request, stream, head) => {
    const trusted = isTrusted(request, allowedOrigins);
    const take = trusted ? options.socket?.(pathOf(request)) : undefined;
    stream.on("error", () => stream.destroy());
    if (!take) {
      const status = trusted ? "404 Not Found" : "403 Forbidden";
      return void stream.end(`HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`, () => stream.destroy());
    }
    sockets.handleUpgrade(request, stream, head, (socket) => {
      // `ws` closes a connection that breaks the protocol or the limit. That is no concern of the others.
      socket.on("error", () => {});
      take(socket);
    });
  });
  await new Promise<void>((resolve, reject) => {
    server.once("error", (error) => reject(listenError(error, port)));
    server.listen(port, ADDRESS, resolve);
  });

  let closed: Promise<void> | undefined;
  const close = () =>
    new Promise<void>((resolve) => {
      const cutOff = setTimeout(() => {
        for (const socket of sockets.clients) socket.terminate();
      }, CLOSE_GRACE_MS);
      server.close(() => resolve(clearTimeout(cutOff)));
      server.closeAllConnections();
      for (const socket of sockets.clients) socket.close(GOING_AWAY);
    });
  return {
    host: `${ADDRESS}:${(server.address() as AddressInfo).port}`,
    close: () => (closed ??= close()),
  };
}
