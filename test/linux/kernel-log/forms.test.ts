import { describe, expect, it } from "vitest";
import { logOf } from "../../boot/observe/import-text.js";
import { factsOf, statementsOf } from "./read.js";

describe("a message is known by its form", () => {
  it.each([
    [
      "platform 1000.spi: Driver acme-spi requests probe deferral",
      { kind: "deferral", device: "1000.spi", driver: "acme-spi" },
    ],
    [
      "i2c 0-001a: Driver Acme codec, rev 2 requests probe deferral",
      { device: "0-001a", driver: "Acme codec, rev 2" },
    ],
    ["acme 1000.spi: Driver acme force probe deferral", { kind: "deferral", device: "1000.spi" }],
    ["amba 1000.etm: Device match requests probe deferral", { kind: "deferral", driver: undefined }],
    [
      "acme-rtc: probe of 0-0051 failed with error -121",
      { kind: "probe-failed", device: "0-0051", driver: "acme-rtc", error: -121 },
    ],
    [
      "acme,pmic soc:a@1,0:b: probe with driver acme,pmic failed with error -22",
      { device: "soc:a@1,0:b", driver: "acme,pmic", error: -22 },
    ],
    [
      "Acme PHY mdio:01: probe with driver Acme PHY failed with error -5",
      { device: "mdio:01", driver: "Acme PHY" },
    ],
    ["acme: probe of 1000.spi failed with error 4294967274", { error: -22 }],
    ["acme 1000.bus: probe with driver acme rejects match -19", { kind: "probe-rejected", error: -19 }],
    [
      "probe of 1000.spi with driver acme returned 0 after 7 usecs",
      { device: "1000.spi", driver: "acme", usecs: 7 },
    ],
    ["probe of Fixed MDIO bus.0 returned 0 after 7 usecs", { device: "Fixed MDIO bus.0" }],
    [
      "platform sound: deferred probe pending",
      { kind: "pending", device: "sound", reason: { kind: "unknown" } },
    ],
    ["platform sound: deferred probe pending: (reason unknown)", { reason: { kind: "unknown" } }],
    [
      "platform sound: deferred probe pending: card: parse error: no link",
      { reason: { kind: "driver", driver: "card", message: "parse error: no link" } },
    ],
    [
      "i2c 0-001a: deferred probe pending: i2c: supplier soc:ldo not ready",
      { reason: { kind: "supplier", device: "soc:ldo" } },
    ],
    [
      "i2c 0-001a: deferred probe pending: i2c: wait for supplier /pmic@8/ldo1",
      { reason: { kind: "node", node: "/pmic@8/ldo1" } },
    ],
    [
      "platform 1000.hdmi: probe deferral - supplier 2000.phy not ready",
      { kind: "waiting", device: "1000.hdmi", reason: { device: "2000.phy" } },
    ],
    [
      "platform 1000.hdmi: error -EPROBE_DEFER: wait for supplier ldo1",
      { kind: "waiting", device: "1000.hdmi", reason: { node: "ldo1" } },
    ],
    [
      "acme 1000.mac: deferred probe timeout, ignoring dependency",
      { kind: "gave-up", driver: "acme", error: -110 },
    ],
    ["acme 1000.mac: ignoring dependency for device, assuming no driver", { kind: "gave-up", error: -19 }],
    ["platform 1000.spi: Added to deferred list", { kind: "list-move", move: "added" }],
    [
      "driver_deferred_probe_add:138: platform 1000.spi: Retrying from deferred list",
      { device: "1000.spi", move: "retrying" },
    ],
    ["acme 1000.spi: Removed from deferred list", { move: "removed" }],
    [
      "platform 1000.spi: bus: 'platform': really_probe: probing driver acme with device",
      { kind: "probing", device: "1000.spi", driver: "acme" },
    ],
    [
      "bus: 'platform': really_probe: probing driver acme with device 1000.spi",
      { kind: "probing", device: "1000.spi", driver: "acme" },
    ],
    [
      "acme 1000.spi: bus: 'platform': really_probe: bound device to driver acme",
      { kind: "bound", device: "1000.spi", driver: "acme" },
    ],
    [
      "bus: 'platform': really_probe: bound device 1000.spi to driver acme",
      { kind: "bound", device: "1000.spi", driver: "acme" },
    ],
    [
      "acme 1000.spi: could not find pctldev for node /pins/spi0, deferring probe",
      { kind: "waiting", reason: { node: "/pins/spi0" } },
    ],
    [
      "pins 2000.pinctrl: pin PA3 already requested by 3000.serial; cannot claim for 1000.spi",
      { kind: "pin-conflict", device: "1000.spi", pin: "PA3", holder: "3000.serial" },
    ],
    [
      "card sound: ASoC: CODEC DAI acme hifi not registered",
      { device: "sound", reason: { kind: "component", role: "codec", name: "acme hifi" } },
    ],
    ["card sound: ASoC: CPU DAI 1000.i2s not registered", { reason: { role: "cpu", name: "1000.i2s" } }],
    [
      "acme-gcc 1000.gcc: sync_state() pending due to 2000.gpu",
      { kind: "sync-state-pending", device: "1000.gcc", consumer: "2000.gpu" },
    ],
    ["Linux version 6.12.3-acme (a@b) (gcc 12) #1 SMP", { kind: "version", release: "6.12.3-acme" }],
    [
      "Kernel command line: quiet fw_devlink=off",
      { kind: "command-line", commandLine: "quiet fw_devlink=off" },
    ],
    ["calling  deferred_probe_initcall+0x0/0xb0 @ 1", { kind: "late-init", phase: "calling" }],
    [
      "initcall deferred_probe_initcall+0x0/0xb0 returned 0 after 9 usecs",
      { kind: "late-init", phase: "returned" },
    ],
    ["calling  acme_init+0x0/0x1000 [acme_pwm] @ 99", { kind: "module-loaded", module: "acme_pwm" }],
    ["acme_pwm: Unknown symbol pwm_thing (err -2)", { kind: "module-refused", module: "acme_pwm" }],
    [
      "1000.serial: ttyS0 at MMIO 0x1000 (irq = 5) is a 16550A",
      { kind: "in-service", devices: ["1000.serial"] },
    ],
    [
      "input: keys as /devices/platform/keys/input/input0",
      { devices: ["platform", "keys", "input", "input0"] },
    ],
    [
      "acme-mac 1000.ethernet eth0: link is up",
      { kind: "device-message", who: "acme-mac", device: "1000.ethernet", message: "link is up" },
    ],
  ])("%s", (message, statement) => {
    expect(statementsOf(`[    1.000000] ${message}`)).toMatchObject([statement]);
  });

  it("finds nothing in text that is not the kernel's", () => {
    expect(factsOf("Dear all: the board hangs.", "", "My question: why?", "Thanks", "bob")).toEqual([]);
  });
});

describe("the result of a probe", () => {
  const outcomes = (...lines) => logOf(lines).facts.flatMap(({ outcome }) => outcome ?? []);
  const returned = (code) => `probe of 1000.spi returned ${code} after 5 usecs`;

  it("tells the driver's deferral from the core's, from 5.14 on", () => {
    const results = outcomes(
      "Linux version 6.1.0",
      ...[0, 517, -517, 4294966779, 19, 6, 1, 110].map(returned),
    );
    expect(results).toEqual([
      "bound",
      "deferred",
      "held-back",
      "held-back",
      "rejected",
      "rejected",
      "failed",
      "failed",
    ]);
  });

  it("is 1 for success before that", () => {
    expect(outcomes("Linux version 5.10.0", ...[0, 1, -517].map(returned))).toEqual([
      "not-bound",
      "bound",
      "held-back",
    ]);
  });

  it("shows which of the two it is when the version is lost", () => {
    expect(outcomes(returned(1), returned(0))).toEqual(["bound", "not-bound"]);
    expect(outcomes("acme: probe of 1000.spi failed with error -1", returned(1), returned(0))).toEqual([
      "failed",
      "bound",
    ]);
  });
});

describe("boots", () => {
  const starts = (...lines) => factsOf(...lines).flatMap((fact) => (fact.kind === "boot" ? fact.line : []));
  const banner = ["[    0.000000] Booting Linux on physical CPU 0x0", "[    0.000000] Linux version 6.12.0"];

  it("begin at each kernel's first banner", () => {
    expect(starts(...banner, "[    5.000000] a", ...banner, "[    1.000000] b")).toEqual([1, 4]);
  });

  it("begin after a boot loader when the banner is not printed, but not at a boot loader alone", () => {
    const loader = "Starting kernel ...";
    expect(starts(loader, "[    5.000000] a", loader, "[    6.000000] b", loader)).toEqual([2, 4]);
  });

  it("begin after a kernel's last words", () => {
    expect(starts("[    9.000000] reboot: Restarting system", "[   10.000000] a")).toEqual([1, 2]);
  });

  it("begin where the clock of a long log falls", () => {
    const long = Array.from({ length: 200 }, (_, i) => `[ ${i}.000000] a`);
    expect(starts(...long, "[    0.500000] b")).toEqual([1, 201]);
  });

  it("do not begin at an earlier excerpt, or at /proc/version", () => {
    expect(starts("[   12.000000] a", "[    1.000000] b", "Linux version 6.12.0")).toEqual([1]);
  });
});
