import { expect, it } from "vitest";
import { MESSAGES, statementsOf } from "./read.js";

it("mends a supplier's name wherever a terminal cut it", () => {
  const line =
    "[    2.500000] platform leds: deferred probe pending: platform: supplier 4000000.gpio not ready";
  const start = line.indexOf("4000000.gpio");
  for (let cut = start + 1; cut < start + "4000000.gpio".length; cut++) {
    expect(statementsOf(line.slice(0, cut), line.slice(cut))).toEqual(statementsOf(line));
  }
});

it.each(MESSAGES.slice(3, 6))("parts %s from a failure that follows with no space", (first) => {
  expect(statementsOf(first + MESSAGES[1])).toEqual(statementsOf(first, MESSAGES[1]));
});

it.each([
  ["acme-card sound: ASoC:", "CPU DAI 2000.i2s not registered"],
  ["acme-spi 7000.spi: could not find", "pctldev for node /pinmux@1000/spi, deferring probe"],
  ["acme-card sound: the card could not be registered, with error", "(-517)"],
])("rejoins %s", (start, rest) => {
  expect(statementsOf(`[    2.500000] ${start}`, rest)).toEqual(
    statementsOf(`[    2.500000] ${start} ${rest}`),
  );
});

it("takes a driver's -517 for a kernel line, whatever its device is called", () => {
  expect(statementsOf("pwm-backlight backlight: no PWM: -517")).toMatchObject([{ device: "backlight" }]);
});

it("finds a row with a space for its tab by the row that follows", () => {
  const rows = statementsOf(
    "backlight pwm-backlight: no PWM",
    "panel platform: supplier backlight not ready",
  );
  expect(rows.flatMap(({ kind, device }) => (kind === "listed" ? device : [])).sort()).toEqual([
    "backlight",
    "panel",
  ]);
});

it("reads a row that grep has put the file's name before", () => {
  const row = "panel\tplatform: supplier backlight not ready";
  expect(statementsOf(`/sys/kernel/debug/devices_deferred:${row}`)).toEqual(statementsOf(row));
});

it("takes the dots of the wait for the root device for no pager's mark", () => {
  const root = "PARTUUID=01234567-89ab-cdef-0123-456789abcdef";
  const lines = [
    `[    2.500000] Waiting for root device ${root}...`,
    "[   12.600000] amba 1000.mmc: deferred probe pending",
  ];
  expect(statementsOf(...lines)[0]).toEqual({ kind: "root-awaited", root });
});

it("does not join the next line to one that ends in `deferring probe`", () => {
  const lines = [
    "acme-spi 7000.spi: could not find pctldev for node /pinmux@1000/spi, deferring probe",
    "gpiochip_add: GPIOs 480..487 (2000.gpio) failed to register",
  ];
  expect(statementsOf(...lines).map(({ kind }) => kind)).toEqual(["waiting", "gpiochip-failed"]);
});

it.each([
  ["acme-panel 10000000.dsi.0: supply power not found, using", "dummy regulator"],
  ["acme-thermal 10000000.thermal: failed to register its", "sensor 0: -517"],
])("rejoins a driver's own words where a mail wrapped them: %s", (start, rest) => {
  expect(statementsOf(`[    2.500000] ${start}`, rest)).toEqual(
    statementsOf(`[    2.500000] ${start} ${rest}`),
  );
});

it.each(["but then it does not work", "udevd: starting", "[... 20 more]"])(
  "does not join `%s` to a driver's line",
  (next) => {
    const line = "[    2.500000] acme-panel 10000000.dsi.0: found the revision seven";
    expect(statementsOf(line, next)).toEqual(statementsOf(line));
  },
);

it("rejoins the line of a missing firmware file that has no stamp", () => {
  const [start, rest] = [
    "remoteproc remoteproc0: Direct firmware load for",
    "acme/dsp.mbn failed with error -2",
  ];
  expect(statementsOf(start, rest)).toMatchObject([{ kind: "firmware-failed", firmware: "acme/dsp.mbn" }]);
});

it("joins no prose to a supplier's path that happens to fill a terminal's row", () => {
  const line = "[   13.000000] platform 1000.mmc: deferred probe pending: platform: wait for supplier /";
  const path = "a".repeat(132 - line.length);
  expect(statementsOf(line + path, "Gave up waiting for the disk.")).toMatchObject([
    { reason: { node: `/${path}` } },
  ]);
});

it("closes a terminal's padding in lines that have a journal's prefix", () => {
  const lines = [
    "acme-gpio 5-0021: probe with driver acme-gpio failed with error -121",
    "platform regulator-slot: deferred probe pending: platform: supplier 5-0021 not ready",
  ].map((text) => `Mar 09 08:14:06 carrier kernel: ${text}`);
  const padded = lines.map((line) => line.match(/.{1,72}/g).join(" ".repeat(100)));
  expect(statementsOf(...padded)).toEqual(statementsOf(...lines));
});
