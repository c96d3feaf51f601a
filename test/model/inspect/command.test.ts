import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { describe, expect, it, onTestFinished } from "vitest";
import { serveOnLoopback } from "../../../src/cli/server/loopback.js";
import { bin, reprobe, root, scratchFolder } from "../../support/cli.js";
import { RECEIVERS } from "./receivers.js";

const DTB = "docs/examples/board.dtb";
const { file } = scratchFolder();
const allBound = ({ states }) => Object.values(states).filter((state) => state === "bound").length === 25;

async function start(args, env = {}) {
  const child = spawn(process.execPath, [bin, ...args], { cwd: root, env: { ...process.env, ...env } });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (data) => (output[name] += data));
  const ended = once(child, "close");
  const says = async (pattern) => {
    while (!pattern.test(output.stderr)) {
      if (child.stderr.readableEnded) throw new Error(`it ended without saying ${pattern}: ${output.stderr}`);
      await Promise.race([once(child.stderr, "data"), ended]);
    }
    return pattern.exec(output.stderr);
  };
  const [, host] = await says(/inspector: http:\/\/(\S+)\//);
  return { child, output, ended, says, host };
}

describe.each(Object.entries(RECEIVERS))("with the receiver of %s", (_, watch) => {
  it("run waits for it, shows it the whole boot, and prints what it prints unwatched", async () => {
    const { host, ended, output } = await start(["run", DTB, "--inspect", "--pace", "1", "--exit", "--json"]);
    const screen = watch(host);
    await screen.until(allBound);
    expect(screen.named("panel").values[0]).toBe("unbound");
    expect(screen.named("panel").values).toContain("deferred-active");
    expect(await ended).toEqual([0, null]);
    expect(output.stdout).toBe(reprobe(["run", DTB, "--json"]).stdout);
  });

  it("run keeps the final state for it until Ctrl-C, and then exits with the run's status", async () => {
    const { child, host, says, ended } = await start([
      "run",
      DTB,
      "--fail",
      "pwm@a000",
      "--no-wait",
      "--pace",
      "0",
    ]);
    await says(/Ctrl-C stops/);
    const screen = watch(host);
    await screen.until(({ devices }) => devices.length === 25);
    expect(screen.states).toMatchObject({
      "1000a000.pwm": "unbound",
      panel: "deferred-pending",
      leds: "bound",
    });
    child.kill("SIGINT");
    expect(await ended).toEqual([1, null]);
  });

  it.each([
    ["simulated", ["run", DTB]],
    ["observed", ["import", "docs/examples/initcall-debug.txt"]],
  ])("replay shows it the whole boot of a log that was %s", async (name, args) => {
    reprobe([...args, "--log", file(name)]);
    const { host, ended } = await start(["replay", file(name), "--inspect", "--pace", "1", "--exit"]);
    const screen = watch(host);
    await screen.until(allBound);
    expect(screen.named("panel").values).toContain("deferred-pending");
    expect(screen.named("coordinator").parent).toBe("driver-core");
    expect(await ended).toEqual([0, null]);
  });
});

describe("--inspect", () => {
  const watch = RECEIVERS["@statelyai/inspect"];

  it("lets an inspector pause a replay, step it and resume it", async () => {
    reprobe(["run", "docs/examples/race.json", "--log", file("race.jsonl")]);
    const { host } = await start(["replay", file("race.jsonl"), "--pace", "300"]);
    const screen = RECEIVERS["@xstate/inspect"](host);
    const root = () => screen.named("driver-core");
    await screen.until(root);
    screen.click("driver-core", "pause");
    await screen.until(() => root().values.at(-1).run === "paused");
    const { seq } = root().context;
    screen.click("driver-core", "step");
    await screen.until(() => root().context.seq > seq);
    screen.click("driver-core", "resume");
    await screen.until(() => root().context.seq > seq + 1);
    const from = root().events.indexOf("pause");
    expect(root().events.slice(from).indexOf("resume")).toBe(3);
  });

  it("leaves a log that replays and verifies when it is interrupted", async () => {
    const { child, host, ended } = await start(["run", DTB, "--pace", "200", "--log", file("cut.jsonl")]);
    await watch(host).until(({ states }) => states.backlight === "deferred-pending");
    child.kill("SIGINT");
    expect(await ended).toEqual([null, "SIGINT"]);
    const replayed = reprobe(["replay", file("cut.jsonl"), "--verify", "--json"]);
    expect(replayed.json()).toMatchObject({ verified: true, states: { panel: "deferred-pending" } });
    expect(replayed.stderr).toContain("cut off");
  });

  it.skipIf(process.platform === "win32")(
    "opens its own page in a browser, and only with --open",
    async () => {
      const BROWSER = file("browser", `#!/bin/sh\nprintf %s "$1" > "${file("opened")}"\n`);
      chmodSync(BROWSER, 0o755);
      const args = ["run", DTB, "--no-wait", "--pace", "0", "--exit"];
      await (await start(args, { BROWSER })).ended;
      expect(existsSync(file("opened"))).toBe(false);
      const { host } = await start([...args, "--open"], { BROWSER });
      await expect
        .poll(() => readFileSync(file("opened"), "utf8"), { timeout: 60_000 })
        .toBe(`http://${host}/`);
    },
  );

  it("reports a port in use before it touches the log", async () => {
    const taken = await serveOnLoopback({});
    onTestFinished(() => taken.close());
    const port = taken.host.split(":")[1];
    const { status, stderr } = reprobe(["run", DTB, "--port", port, "--log", file("never.jsonl")]);
    expect([status, existsSync(file("never.jsonl"))]).toEqual([2, false]);
    expect(stderr).toContain(`port ${port} is in use`);
  });

  it.each([
    [["run", DTB, DTB], "give one input"],
    [["run", DTB, "--fail", "nowhere"], "nowhere"],
    [["replay", DTB], "not an event log"],
  ])("refuses %j without waiting for an inspector", (args, cause) => {
    const { status, stderr } = reprobe([...args, "--inspect"]);
    expect(status).toBe(2);
    expect(stderr).toContain(cause);
  });

  it("names the file and the line of a fault that it meets while replaying", () => {
    const [header] = reprobe(["run", DTB, "--log", "-"]).stdout.split("\n");
    const { status, stderr } = reprobe(["replay", file("gap.jsonl", `${header}\n{"seq":5}\n`), "--no-wait"]);
    expect(status).toBe(2);
    expect(stderr).toContain("gap.jsonl: line 2: a gap in the log");
  });
});
