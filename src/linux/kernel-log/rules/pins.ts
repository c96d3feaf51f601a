import { ERRNO_NAMES, errnoNumber } from "../../../../machines/errno.js";
import type { Statement } from "../facts.js";
import { driverReason, waiting } from "../reason.js";
import { EPROBE_DEFER, type Rule, type Speaker, signed } from "../rule.js";

/** A pin that is asked for as a GPIO is owned by `RANGE:NUMBER`, which is no device. */
const deviceOf = (owner: string) => (/(?<!^[A-Z\d]{7,8}):(?:0|[1-9]\d*)$/.test(owner) ? undefined : owner);

/** The controller prints the error, and it is the consumer's. */
function status(pin: string, owner: string, error: number | undefined, speaker: Speaker): Statement {
  const [controller, consumer] = [speaker.device, deviceOf(owner)];
  if (consumer === undefined || error !== EPROBE_DEFER)
    return { kind: "pin-refused", controller, pin, consumer, holder: undefined, error };
  const text = `${controller} defers the request for pin ${pin}`;
  const wants = { kind: "pin", controller, pin: Number(pin) } as const;
  return {
    kind: "waiting",
    device: consumer,
    reason: { kind: "driver", driver: "", message: text, text, wants },
  };
}

/** Pin control and GPIOs. */
export const PINS: readonly Rule[] = [
  {
    pattern: /: could not find pctldev (.*)/,
    fact: ([rest], { device }) => waiting(device, `could not find pctldev ${rest}`),
    printedBy: "dt_to_map_one_config",
    example: "acme-spi 1000.spi: could not find pctldev for node /pins/spi0, deferring probe",
  },
  {
    pattern: /(?:: )?pin (\S+(?: \S+){0,3}?) already requested by (\S+); cannot claim for (\S+)/,
    fact([pin, holder, owner], { device: controller }) {
      const device = deviceOf(owner);
      if (device !== undefined) return { kind: "pin-conflict", device, pin, holder };
      return { kind: "pin-refused", controller, pin, consumer: undefined, holder, error: undefined };
    },
    printedBy: "pin_request",
    example: "acme-pins 2000.pinctrl: pin PA3 already requested by 3000.serial; cannot claim for 1000.spi",
  },
  {
    pattern: /: pin-(\d+) \((\S+)\) status (-\d+)/,
    fact: ([pin, owner, error], speaker) => status(pin, owner, signed(error), speaker),
    printedBy: "pin_request",
    example: "acme-pins 2000.pinctrl: pin-40 (1000.mmc) status -517",
  },
  {
    pattern: /: error -(\w+): pin-(\d+) \((\S+)\)/,
    fact([name, pin, owner], speaker) {
      const errno = ERRNO_NAMES.find((each) => each === name);
      return status(pin, owner, errno && errnoNumber(errno), speaker);
    },
    printedBy: "pin_request",
    example: "acme-pins 2000.pinctrl: error -EINVAL: pin-4 (acme-pins:516)",
  },
  {
    pattern: /: cannot find GPIO chip (\S+), deferring/,
    fact: ([chip], { device, driver = "" }) => ({
      kind: "waiting",
      device,
      reason: driverReason(driver, `cannot find GPIO chip ${chip}, deferring`),
    }),
    printedBy: "gpiod_find",
    example: "acme-sensor ACME0001:02: cannot find GPIO chip ACME0042:00, deferring",
  },
  {
    pattern: /GPIOs -?\d+\.\.-?\d+ \((.+)\) failed to register(?!, -517)(?:, (-\d+))?/,
    fact: ([chip, error]) => ({ kind: "gpiochip-failed", chip, error: error ? signed(error) : undefined }),
    printedBy: "gpiochip_add_data_with_key",
    example: "gpiochip_add_data_with_key: GPIOs 600..603 (2000.gpio) failed to register, -22",
  },
];
