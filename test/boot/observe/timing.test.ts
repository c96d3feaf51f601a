import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { at, exampleBoard, importText, probe } from "./import-text.js";

describe("wasted time", () => {
  it("counts a deferral within a deferral once, and gives each device its own part", () => {
    const { waste } = importText([probe("child", 517, 2, 5), probe("parent", 517, 0, 10)]);
    expect(waste).toEqual({
      attempts: 2,
      usecs: 10_000,
      exact: true,
      devices: [
        { device: "parent", attempts: 1, usecs: 7000 },
        { device: "child", attempts: 1, usecs: 3000 },
      ],
    });
  });

  it("leaves out attempts that bind or fail, but not a deferral within one", () => {
    const lines = [probe("child", 517, 2, 5), probe("parent", 0, 0, 10), probe("other", 5, 11, 20)];
    expect(importText(lines).waste?.usecs).toBe(3000);
  });

  it("is the time during which any deferred attempt ran, however they overlap", () => {
    const spans = fc.array(fc.tuple(fc.nat(40), fc.nat(15)), { minLength: 1, maxLength: 12 });
    fc.assert(
      fc.property(spans, (pairs) => {
        const lines = pairs
          .toSorted(([a, b], [c, d]) => a + b - (c + d))
          .map(([start, length], index) => probe(`d${index}`, 517, start, start + length));
        const busy = new Set(
          pairs.flatMap(([start, length]) => Array.from({ length }, (_, ms) => start + ms)),
        );
        expect(importText(lines).waste?.usecs).toBe(busy.size * 1000);
      }),
      { seed: 1 },
    );
  });

  it("is only an upper bound without timestamps", () => {
    const { waste, late } = importText([
      "probe of a returned 517 after 30 usecs",
      "probe of b returned 517 after 50 usecs",
      "probe of a returned 0 after 10 usecs",
    ]);
    expect(waste).toMatchObject({ usecs: 80, exact: false });
    expect(late).toEqual([]);
  });

  it("is not reported without initcall_debug", () => {
    expect(importText([at(1, "platform 1000.a: Driver drv requests probe deferral")]).waste).toBeUndefined();
  });
});

describe("a late device", () => {
  const lines = [
    probe("regulator-usb", -517, 1, 2),
    probe("10006000.phy", -517, 3, 4),
    probe("regulator-5v0", 0, 10, 11),
    probe("1000c000.gpio", 0, 100, 101),
    probe("regulator-usb", 0, 102, 103),
    probe("10006000.phy", 0, 104, 110),
  ];

  it("is late from its first deferral to its bind, behind the supplier that came last", () => {
    expect(importText(lines, exampleBoard).late).toMatchObject([
      {
        device: "10006000.phy",
        usecs: 107_000,
        readyAt: 110_000,
        behind: ["regulator-usb", "1000c000.gpio"],
      },
      { device: "regulator-usb", usecs: 102_000, deferrals: 1, behind: ["1000c000.gpio"] },
    ]);
  });

  it("is behind nothing that the inputs do not name", () => {
    expect(importText(lines).late.map(({ behind }) => behind)).toEqual([[], []]);
  });

  it("is behind the supplier that the log names, with no tree", () => {
    const { late } = importText([
      at(1, "platform 1000.a: error -EPROBE_DEFER: supplier 2000.b not ready"),
      probe("1000.a", -517, 1, 2),
      probe("2000.b", 0, 3, 4),
      probe("1000.a", 0, 5, 6),
    ]);
    expect(late).toMatchObject([{ device: "1000.a", behind: ["2000.b"] }]);
  });

  it("is not behind a supplier that was bound before it last deferred", () => {
    const { late } = importText(
      [probe("1000c000.gpio", 0, 1, 2), probe("leds", 517, 3, 4), probe("leds", 0, 5, 6)],
      exampleBoard,
    );
    expect(late).toMatchObject([{ device: "leds", behind: [] }]);
  });

  it("is behind the controller that registered its supplier", () => {
    const { late } = importText(
      [
        probe("panel", -517, 1, 2),
        probe("0-0034", 0, 11, 12),
        probe("10009000.i2c", 0, 10, 13),
        probe("panel", 0, 14, 15),
      ],
      exampleBoard,
    );
    expect(late).toMatchObject([{ device: "panel", behind: ["0-0034", "10009000.i2c"] }]);
  });

  it("is behind the timeout if it gave up on a supplier", () => {
    const { late } = importText([
      probe("1000.a", 517, 1, 2),
      at(10_001, "drv 1000.a: deferred probe timeout, ignoring dependency"),
      probe("1000.a", 0, 10_000, 10_002),
    ]);
    expect(late).toMatchObject([{ device: "1000.a", timedOut: true }]);
  });
});
