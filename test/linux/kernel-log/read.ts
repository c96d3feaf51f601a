import { readCapture } from "../../../src/linux/bundle/read-capture.js";

/** The facts of every boot in a text that comes in these chunks. */
export function readKernelLog(chunks) {
  const facts = [];
  readCapture(chunks, { fact: (fact) => facts.push(fact), damage() {}, bundle() {} });
  return facts;
}

export const factsOf = (...lines) => [...readKernelLog([lines.join("\n")])];

/** What a log says, without where and when it says it. */
export const statementsOf = (...lines) =>
  factsOf(...lines)
    .filter(({ kind }) => kind !== "boot")
    .map(({ line, time, text, ...statement }) => statement);

/** One message of each shape that wrappers and wrapping could disturb. */
export const MESSAGES = [
  "acme-ccu 4000000.clock-controller: probe with driver acme-ccu failed with error -12",
  "acme-rtc: probe of 0-0051 failed with error -121",
  "probe of 4100000.serial returned -517 after 12 usecs",
  "platform 4300000.dma: Driver acme-dma requests probe deferral",
  "acme-mac 4400000.ethernet: deferred probe timeout, ignoring dependency",
  "platform 4100000.serial: deferred probe pending: platform: supplier 4000000.clock-controller not ready",
  "platform soc:sound: deferred probe pending: platform: wait for supplier /soc/i2c@4500000/codec@1a/port",
  "amba 4600000.watchdog: deferred probe pending: (reason unknown)",
  "platform regulator-usb: deferred probe pending",
];
