import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { diagnose } from "../../../src/boot/explain/diagnose.js";
import { readSources } from "../../../src/boot/read-sources.js";
import { scenarioFromDtb } from "../../../src/index.js";
import { deriveBoard } from "../../../src/linux/board/board.js";
import { readDtb } from "../../../src/linux/devicetree/read-dtb.js";
import { root } from "../../support/cli.js";
import { run } from "../../support/run.js";
import { failed } from "./diagnosis-of.js";

describe.each(["board.dtb", "gateway.dtb", "router.dtb"])(
  "on %s, why and run agree on what a failed probe costs",
  (file) => {
    const blob = readFileSync(join(root, "docs/examples", file));
    const tree = readDtb(blob);
    const devices = deriveBoard(tree).devices.filter(({ needsDriver }) => needsDriver);

    it.each([
      ["on", "fw_devlink=on"],
      ["off", "fw_devlink=off"],
    ])("with fw_devlink %s", (fwDevlink, cmdline) => {
      let losses = 0;
      for (const device of devices) {
        const { bound } = run(scenarioFromDtb(blob, { fail: [device.node.path], fwDevlink }), { fwDevlink });
        const lost = devices.filter((each) => each !== device && !bound[each.name]).map(({ name }) => name);
        const content = `Linux version 6.12.0\nKernel command line: ${cmdline}\n${failed(device.name, -5)}\n`;
        const { causes } = diagnose(
          readSources([{ name: "log", content }], { tree: { file, tree, origin: "given" } }),
        );
        const blocked = causes.flatMap(({ blocks }) => blocks);
        const names = blocked.map((label) => devices.find(({ node }) => node.path === label)?.name ?? label);
        expect({ [device.name]: names.toSorted() }).toEqual({ [device.name]: lost.toSorted() });
        losses += lost.length;
      }
      expect(losses).toBeGreaterThan(devices.length);
    });
  },
);
