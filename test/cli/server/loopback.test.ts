import { once } from "node:events";
import { request } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { WebSocket } from "ws";
import { serveOnLoopback } from "../../../src/cli/server/loopback.js";

async function serve(options = {}) {
  const server = await serveOnLoopback({
    page: (path) => (path === "/" ? { type: "text/plain", body: "hello" } : undefined),
    socket: (path) => (path === "/feed" ? (socket) => socket.send("welcome") : undefined),
    ...options,
  });
  onTestFinished(() => server.close());
  const port = Number(server.host.split(":")[1]);
  const status = async (path, options = {}) => {
    const [response] = await once(request({ host: "127.0.0.1", port, path, ...options }).end(), "response");
    return response.resume().statusCode;
  };
  const connect = (options = {}, path = "/feed") => new WebSocket(`ws://${server.host}${path}`, options);
  const greeting = async (...args) => String((await once(connect(...args), "message"))[0]);
  return { server, port, status, connect, greeting };
}

describe("the loopback server", () => {
  it("serves the pages and sockets that it is given, and nothing else", async () => {
    const { status, greeting } = await serve();
    expect(await status("/?query")).toBe(200);
    expect(await status("/../package.json")).toBe(404);
    expect(await status("/", { method: "POST" })).toBe(405);
    expect(await greeting()).toBe("welcome");
    await expect(greeting({}, "/other")).rejects.toThrow("404");
  });

  it("is bound to the loopback address", async () => {
    const { server } = await serve();
    expect(server.host).toMatch(/^127\.0\.0\.1:\d+$/);
  });

  it("answers to its own names only, so that a rebound domain gets nothing", async () => {
    const { port, status, greeting } = await serve();
    expect(await status("/", { headers: { host: `localhost:${port}` } })).toBe(200);
    for (const host of [`rebound.test:${port}`, `localhost.rebound.test:${port}`, "127.0.0.1"]) {
      expect(await status("/", { headers: { host } })).toBe(403);
      await expect(greeting({ headers: { host } })).rejects.toThrow("403");
    }
  });

  it("lets in its own pages and those on the allow-list, and no others", async () => {
    const { port, status, greeting } = await serve({ allowedOrigins: ["https://friend.test"] });
    for (const origin of [`http://127.0.0.1:${port}`, `http://localhost:${port}`, "https://friend.test"])
      expect(await greeting({ origin })).toBe("welcome");
    for (const origin of ["https://other.test", "null", `http://localhost:${port + 1}`]) {
      expect(await status("/", { headers: { origin } })).toBe(403);
      await expect(greeting({ origin })).rejects.toThrow("403");
    }
  });

  it("drops a client that sends too much, and goes on serving", async () => {
    const { connect, greeting } = await serve();
    const socket = connect();
    await once(socket, "open");
    socket.send("x".repeat(100_000));
    expect((await once(socket, "close"))[0]).toBe(1009);
    expect(await greeting()).toBe("welcome");
  });

  it("says which port is in use", async () => {
    const { port } = await serve();
    await expect(serveOnLoopback({ port })).rejects.toThrow(`port ${port} is in use; choose another`);
  });

  it("frees its port on close, though a client has stopped reading", async () => {
    const { server, port, connect } = await serve();
    const socket = connect();
    await once(socket, "open");
    socket.pause();
    await server.close();
    socket.terminate();
    expect(await (await serve({ port })).status("/")).toBe(200);
  });
});
