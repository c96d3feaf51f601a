import { expect, it } from "vitest";
import { wordsOf } from "../../../src/boot/explain/waits/words.js";
import { driverReason } from "../../../src/linux/kernel-log/reason.js";

it.each([
  ["no usable phy", ["PHY"]],
  ["the phy clock is absent", ["clock"]],
  ["no clock for the phy", ["clock"]],
  ["waiting for the regulator", ["regulator"]],
  ["no tx DMA channel yet", ["DMA channel"]],
  ["no channel", ["DMA channel", "IIO channel", "mailbox"]],
  ["the reset line is absent", ["reset"]],
  ["the mute line is absent", ["GPIO"]],
  ["no gpio for reset", ["GPIO"]],
  ["the secure world is busy", []],
])("a driver that says %j asks for %j", (message, asked) => {
  const sighting = { state: "deferred", reason: driverReason("acme", message), messages: [] };
  expect(wordsOf(sighting).asked).toEqual(asked);
});
