import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scenarioFromDtb, verify } from "../../../src/index.js";
import { reprobe, root, scratchFolder } from "../../support/cli.js";
import { run } from "../../support/run.js";

const BOARD = "docs/examples/board.dtb";
const dtb = readFileSync(join(root, BOARD));
const scratch = scratchFolder();

describe("a board's boot", () => {
  test.each([{}, { fwDevlink: "off" }, { fwDevlink: "permissive" }, { kernel: "3.18" }, { seed: 1 }])(
    "binds every device of the graph with %j",
    (options) => {
      const { bound, log, all } = run(scenarioFromDtb(dtb, options), options);
      const { devices } = reprobe(["graph", BOARD, "--json"]).json();
      expect(Object.keys(bound).toSorted()).toEqual(devices.map(({ name }) => name).toSorted());
      expect([all("input.rejected"), verify(log)]).toEqual([[], undefined]);
    },
  );

  test("registers an I2C device only during its controller's probe", () => {
    const { all } = run(scenarioFromDtb(dtb));
    expect(all("device.added").find(({ device }) => device === "0-0034")).toMatchObject({
      bus: "i2c",
      parent: "10009000.i2c",
    });
    expect(run(scenarioFromDtb(dtb, { fail: ["10009000.i2c"] })).states).not.toHaveProperty("0-0034");
  });

  test("calls fewer probes with fw_devlink than without", () => {
    const { comparison } = reprobe(["run", BOARD, "--compare", "--json"]).json();
    const calls = Object.fromEntries(
      comparison.map(({ kernel, fwDevlink, probeCalls }) => [`${kernel} ${fwDevlink}`, probeCalls]),
    );
    expect(Object.keys(calls)).toEqual(["3.18 off", "6.12 off", "6.12 permissive", "6.12 on"]);
    expect(calls["6.12 on"]).toBeLessThan(calls["6.12 off"]);
  });

  test("loads the drivers that are modules after late-init", () => {
    scratch.file(
      "modules.alias",
      "alias of:N*T*Cacme,a100-pwm pwm_acme\nalias of:N*T*Cacme,a100-pwmC* pwm_acme\n",
    );
    const { stdout } = reprobe(["run", BOARD, "--modules", scratch.path, "--log", "-"]);
    const events = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    const late = events.slice(events.findIndex(({ type }) => type === "late-init"));
    expect(late.filter(({ type }) => type === "driver.added")).toMatchObject([{ driver: "pwm_acme" }]);
    expect(late.some(({ type, device }) => type === "device.bound" && device === "backlight")).toBe(true);
  });
});

describe("what if", () => {
  test.each(["--fail", "--disable"])("%s takes a supplier's consumers with it, and theirs", (flag) => {
    const done = reprobe(["run", BOARD, flag, "pwm", "--json"]);
    expect(done.json().lost).toEqual(expect.arrayContaining(["backlight", "panel"]));
    expect([done.json().lost.includes("sound"), done.status]).toEqual([false, 1]);
  });

  test("a failed supplier is named by its link, and a disabled one only by the driver", () => {
    const reasonWith = (flag) => reprobe(["run", BOARD, flag, "pwm", "--json"]).json().reasons.backlight;
    expect(reasonWith("--fail")).toMatch(/^platform: supplier \w+\.pwm not ready$/);
    expect(reasonWith("--disable")).toMatch(/^pwm-backlight: waiting for \/soc\/pwm@/);
  });

  test("a regulator fails with the device that owns it", () => {
    const done = reprobe(["run", BOARD, "--fail", "ldo1", "--json"]);
    expect(done.stderr).toContain("is part of 0-0034");
    expect(done.json().lost).toContain("0-0034");
  });

  test("an unknown node is an error that offers the nearest", () => {
    expect(reprobe(["run", BOARD, "--fail", "pmic@43"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('did you mean "pmic@34"?'),
    });
  });
});
