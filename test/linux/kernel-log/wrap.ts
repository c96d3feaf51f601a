import { readCapture } from "../../../src/linux/bundle/read-capture.js";

export const linesOf = (text) => text.replace(/\n$/, "").split("\n");

/** Changes each line of a text. */
export const each = (change) => (text) => `${linesOf(text).map(change).join("\n")}\n`;

export const inTurn =
  (...wrappers) =>
  (text) =>
    wrappers.reduce((inner, wrap) => wrap(inner), text);

/** A wall clock that goes on from line to line, over the turn of an hour. */
export const clock = (i) => new Date(Date.UTC(2026, 2, 3, 9, 59, 50 + i, i * 7)).toISOString();

/** As a terminal wraps. */
export const folded = (width) =>
  each((line) => line.match(new RegExp(`.{1,${width}}`, "g"))?.join("\n") ?? "");

const WORDS = "clocks regulators timers interrupts memory buses pins bridges sensors storage".split(" ");

/** Messages of many lengths that say nothing, as most of a log's do. */
export const chatter = (count, from = 0) =>
  Array.from({ length: count }, (_, i) => {
    const words = Array.from(
      { length: 2 + ((i * 7) % 17) },
      (_, j) => WORDS[(i * j + i + j * j) % WORDS.length],
    );
    return `unit${from + i}: ${words.join(" ")}`;
  });

/** Stamps messages a tenth of a second apart. `skew` makes another boot of the same messages. */
export const stamped = (messages, skew = 0) =>
  messages.map((text, i) => `[${(i < 3 ? 0 : i / 10 + skew).toFixed(6).padStart(12)}] ${text}\n`).join("");

export const BANNER = [
  "Booting Linux on physical CPU 0x0",
  "Linux version 6.12.0 (builder@example) (gcc) #1 SMP",
  "Kernel command line: console=ttyS0",
];

export const HEALTHY = [...BANNER, ...chatter(60), "Run /sbin/init as init process", ...chatter(20, 60)];

export const STUCK = [
  ...HEALTHY,
  "acme-ccu 4000000.clock-controller: probe with driver acme-ccu failed with error -110",
  "platform 4100000.serial: deferred probe pending: platform: supplier 4000000.clock-controller not ready",
  "platform soc:sound: deferred probe pending: platform: wait for supplier /soc/i2c@4500000/codec@1a/port",
];

export const typed = (command, output) => `root@board:~# ${command}\n${output}root@board:~# \n`;

export const LIST = typed(
  "cat /sys/kernel/debug/devices_deferred",
  [
    "4100000.serial\tplatform: supplier 4000000.clock-controller not ready",
    "soc:sound\t",
    "0-001a\ti2c: wait for supplier /soc/pmic@34/regulators/ldo_1",
    "regulator-usb\treg-fixed-voltage: can't get GPIO\n",
  ].join("\n"),
);

/** What a text says about probing, without where and when, and the damage that was reported. */
export function readText(text) {
  const said = [];
  const damage = [];
  readCapture([text], {
    fact: ({ line, time, text, ...statement }) => statement.kind !== "device-message" && said.push(statement),
    bundle: ({ sysfs, tree }) => said.push([sysfs.devices.map(({ name }) => name), tree?.tree.nodes.length]),
    damage: ({ kind }) => damage.push(kind),
  });
  return { said, damage };
}
