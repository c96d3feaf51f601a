import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { gzipSync } from "node:zlib";
import { COLLECT_SCRIPT } from "../../../src/linux/bundle/script.js";
import { dtb, treeOf } from "../../support/dtb.js";

export const TREE = {
  compatible: "acme,board",
  "#address-cells": 1,
  "#size-cells": 1,
  "gpio: gpio@1000": {
    compatible: "acme,gpio",
    reg: [0x1000, 16],
    "gpio-controller": true,
    "#gpio-cells": 0,
  },
  "pwm: pwm@2000": { compatible: "acme,pwm", reg: [0x2000, 16], "#pwm-cells": 0 },
  "light: backlight": { compatible: "pwm-backlight", pwms: "&pwm", "enable-gpios": "&gpio" },
  panel: { compatible: "acme,panel", backlight: "&light" },
};

export const LIVE_TREE = "sys/firmware/devicetree/base";

/** Name, node and driver. The log cannot tell whether the backlight lacks its GPIO or its PWM; sysfs can. */
const DEVICES = [
  ["1000.gpio", "gpio@1000", "acme-gpio"],
  ["2000.pwm", "pwm@2000"],
  ["backlight", "backlight"],
  ["panel", "panel"],
  ["Fixed MDIO bus.0"],
];

/** Lays out the /sys and /proc of a small board below `root`, with a `dmesg` in `root`/bin. */
export function mockBoard(root) {
  const make = (path) => {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    return join(root, path);
  };
  const write = (path, content) => writeFileSync(make(path), content);
  const link = (path, target) => {
    mkdirSync(join(root, target), { recursive: true });
    symlinkSync(relative(dirname(join(root, path)), join(root, target)), make(path));
  };
  for (const [name, node, driver] of DEVICES) {
    const home = `sys/devices/platform/${name}`;
    link(`sys/bus/platform/devices/${name}`, home);
    write(`${home}/modalias`, `platform:${name}\n`);
    if (node) link(`${home}/of_node`, `sys/firmware/devicetree/base/${node}`);
    if (driver) link(`${home}/driver`, `sys/bus/platform/drivers/${driver}`);
  }
  const devlink = "sys/class/devlink/platform:backlight--platform:panel";
  link(`${devlink}/supplier`, "sys/devices/platform/backlight");
  link(`${devlink}/consumer`, "sys/devices/platform/panel");
  write(`${devlink}/status`, "dormant\n");
  write(`${devlink}/sync_state_only`, "0\n");
  write("sys/firmware/fdt", dtb(TREE));
  for (const { path, properties } of treeOf(TREE).nodes)
    for (const [name, value] of properties) write(join(LIVE_TREE, path, name), value);
  write("proc/config.gz", gzipSync("CONFIG_GPIOLIB=y\n# CONFIG_PWM is not set\n"));
  write("etc/modprobe.d/local.conf", "# quiet\noptions acme_gpio debug=1\nblacklist acme-pwm");
  link("proc/device-tree", LIVE_TREE);
  write("proc/mounts", "none /d debugfs rw 0 0\n");
  write("d/devices_deferred", "backlight\t\npanel\tplatform: supplier backlight not ready\n");
  write("proc/sys/kernel/osrelease", "6.12.0\n");
  write("proc/cmdline", "quiet\n");
  write("proc/modules", "acme_gpio 16384 0 - Live 0x00000000\n");
  write(
    "bin/dmesg",
    "#!/bin/sh\necho '[   11.000000] platform backlight: deferred probe pending: (reason unknown)'\n",
  );
  chmodSync(join(root, "bin/dmesg"), 0o755);
  return root;
}

/** Pipes the script into `sh`, as over ssh. */
export function collect(root, shell = ["sh"]) {
  const env = { PATH: `${join(root, "bin")}:${process.env.PATH}`, REPROBE_ROOT: root };
  return spawnSync(shell[0], shell.slice(1), {
    input: COLLECT_SCRIPT,
    env,
    cwd: root,
    encoding: "utf8",
    timeout: 60_000,
  });
}
