import { appendFileSync, chmodSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { WebSocket } from "ws";
import { UPDATES_PATH } from "../../src/viewer/recording.js";
import { reprobe, scratchFolder } from "../support/cli.js";
import { recordingIn } from "./recording-in.js";
import { BOARD, logLines, record, reversedChain } from "./recordings.js";
import { startViewer } from "./serving.js";

const { file } = scratchFolder();
const scenario = file("chain.json", JSON.stringify(reversedChain(3)));
const lines = logLines(record(reversedChain(3)));
const eventually = (check: () => void) => vi.waitFor(check, { timeout: 60_000 });

/** Takes updates as a page would. */
function listen(url: string) {
  const socket = new WebSocket(new URL(UPDATES_PATH, url.replace("http", "ws")));
  const heard = { lines: [lines[0]], notes: undefined };
  onTestFinished(() => socket.terminate());
  socket.on("error", () => {});
  socket.on("message", (data) => {
    const { events = [], notes } = JSON.parse(String(data));
    heard.lines.push(...events.map((event) => `${JSON.stringify(event)}\n`));
    heard.notes = notes;
  });
  return heard;
}

describe("view, serving", () => {
  it("prints a loopback address that has the page which --out writes, and nothing else", async () => {
    const url = await startViewer([BOARD]).url;
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect(await (await fetch(url)).text()).toBe(reprobe(["view", BOARD, "--out", "-"]).stdout);
    expect((await fetch(`${url}package.json`)).status).toBe(404);
  });

  it("says so and exits when its port is taken, even while a pipe is open", async () => {
    const { port } = new URL(await startViewer([scenario]).url);
    const second = startViewer(["-", "--port", port]);
    second.stdin.write(lines[0]);
    await expect(second.url).rejects.toThrow(`exit 2: error: port ${port} is in use`);
  });

  it("starts a browser only when asked", async () => {
    const opened = file("opened", "");
    const BROWSER = file("browser", `#!/bin/sh\necho "$1" >> '${opened}'\n`);
    chmodSync(BROWSER, 0o755);
    await fetch(await startViewer([scenario], { BROWSER }).url);
    const url = await startViewer([scenario, "--open"], { BROWSER }).url;
    await eventually(() => expect(readFileSync(opened, "utf8")).toBe(`${url}\n`));
  });

  it("reads a pipe that holds no event log to its end, gzipped or not", async () => {
    const viewer = startViewer(["-"]);
    viewer.stdin.end(gzipSync(readFileSync(scenario)));
    expect(logLines(await recordingIn(await (await fetch(await viewer.url)).text()))).toEqual(lines);
  });
});

describe("view, following a run", () => {
  it("passes on a pipe's events as they come, and all of them to a late joiner", async () => {
    const viewer = startViewer(["-"]);
    viewer.stdin.write(lines.slice(0, 4).join(""));
    const early = listen(await viewer.url);
    await eventually(() => expect(early).toEqual({ lines: lines.slice(0, 4), notes: undefined }));
    viewer.stdin.end(lines.slice(4).join(""));
    await eventually(() => expect(early).toEqual({ lines, notes: [] }));
    const late = listen(await viewer.url);
    await eventually(() => expect(late).toEqual({ lines, notes: [] }));
  });

  it("follows a file as it grows, through a line that is half written", async () => {
    const text = lines.join("");
    const path = file("growing.jsonl", text.slice(0, lines[0].length + lines[1].length + 10));
    const heard = listen(await startViewer([path, "--follow"]).url);
    await eventually(() => expect(heard.lines).toHaveLength(2));
    appendFileSync(path, text.slice(lines[0].length + lines[1].length + 10));
    await eventually(() => expect(heard.lines).toEqual(lines));
  });

  it("waits for the first line of a file that is still empty, and says so", async () => {
    const viewer = startViewer([file("new.jsonl", ""), "--follow"]);
    await eventually(() => expect(viewer.stderr()).toContain("waiting for the log's first line"));
    appendFileSync(file("new.jsonl"), lines.join(""));
    const heard = listen(await viewer.url);
    await eventually(() => expect(heard.lines).toEqual(lines));
  });

  it("stops following a file that another run has replaced", async () => {
    const path = file("replaced.jsonl", lines.join(""));
    const heard = listen(await startViewer([path, "--follow"]).url);
    writeFileSync(path, lines[0]);
    await eventually(() => expect(heard.notes).toEqual([expect.stringContaining("the file has shrunk")]));
  });

  it("keeps what came before a fault, and reports the fault on the page and the terminal", async () => {
    const viewer = startViewer(["-"]);
    viewer.stdin.write(lines[0]);
    const heard = listen(await viewer.url);
    viewer.stdin.write(lines[1] + lines[3]);
    await eventually(() => {
      expect(heard).toEqual({ lines: lines.slice(0, 2), notes: [expect.stringContaining("a gap")] });
      expect(viewer.stderr()).toContain("standard input: line 3: a gap");
    });
  });

  it.each([
    ["a fault in what is there already", file("gap.jsonl", lines[0] + lines[2]), "a gap in the log"],
    ["a file that is no event log", BOARD, "not an event log"],
    ["a missing file", "nowhere.jsonl", "no such file"],
  ])("serves nothing for %s", (_, path, message) => {
    expect(reprobe(["view", path, "--follow"])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });

  it("runs a scenario at a pace, to the same events", async () => {
    const heard = listen(await startViewer([scenario, "--pace", "1"]).url);
    await eventually(() => expect(heard).toEqual({ lines, notes: [] }));
  });
});
