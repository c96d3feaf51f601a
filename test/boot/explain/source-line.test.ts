import { expect, it } from "vitest";
import { at, diagnosisOf, pending } from "./diagnosis-of.js";

const lines = [pending("regulator", "reg-fixed-voltage: no enable GPIO here")];
const source = {
  "drivers/regulator/fixed.c": '\n\nreturn dev_err_probe(dev, ret, "no enable GPIO here\\n");\n',
};
const place = { file: "drivers/regulator/fixed.c", line: 3, text: 'prints "no enable GPIO here"' };

it("with a source tree, a cause cites the line that printed its waiter's reason", () => {
  const tree = {
    "gpio@1000": at(0x1000, "acme,gpio", { phandle: 1, "gpio-controller": true, "#gpio-cells": 2 }),
    regulator: { compatible: "regulator-fixed", gpio: [1, 0, 0] },
  };
  const [cause] = diagnosisOf(lines, { tree, source }).causes;
  expect(cause.node).toBe("/gpio@1000");
  expect(cause.evidence).toContainEqual(place);
});

it("and so does a device for which no cause is found", () => {
  expect(diagnosisOf(lines, { source }).questions[0].evidence).toContainEqual(place);
});
