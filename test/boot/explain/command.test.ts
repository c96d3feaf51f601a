import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { reprobe, root, scratchFolder } from "../../support/cli.js";
import { failed, notReady, pending } from "./diagnosis-of.js";

const { file } = scratchFolder();
const notes = scratchFolder();
const [LOG, DTB] = ["docs/examples/dmesg.txt", "docs/examples/board.dtb"];
const log = readFileSync(join(root, LOG), "utf8");
const roots = (...args) =>
  reprobe(["why", ...args, "--json"])
    .json()
    .causes.map(({ node, blocks }) => [node, blocks.length]);

describe("reprobe why", () => {
  it("finds the one root of the example, which no line of its log names", () => {
    expect(log).not.toContain("c000");
    expect(roots(LOG, "--dtb", DTB)).toEqual([["/soc/gpio@c000", 13]]);
  });

  it.each([
    ["as UTF-16", Buffer.from(`\ufeff${log.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["gzipped", gzipSync(log)],
  ])("tells its inputs apart by content, with the log %s", (name, content) => {
    expect(roots(file("a.txt", readFileSync(join(root, DTB))), file(`${name}.dtb`, content))).toEqual([
      ["/soc/gpio@c000", 13],
    ]);
  });

  it("prints the verdict, the chain, the evidence and what to do", () => {
    const input = [
      "acme 1000.clock: no such parent",
      failed("1000.clock", -22),
      notReady("2000.phy", "1000.clock"),
      notReady("3000.usb", "2000.phy"),
      notReady("4000.mmc", "1000.clock"),
    ];
    const { status, stdout } = reprobe(["why", "-"], { input: input.join("\n") });
    expect(status).toBe(1);
    expect(
      stdout,
    ).toBe(`error[probe-failed]: the probe of 1000.clock failed: -EINVAL (invalid argument) (proven, blocks 3 devices)

  1000.clock
  ├─ 2000.phy
  │  └─ 3000.usb
  └─ 4000.mmc

    --> standard input:1
   1 | acme 1000.clock: no such parent
   2 | ${input[1]}
   3 | ${input[2]}
  help: check the node against its binding: a property is probably missing or malformed

3 devices stuck: 1 root cause
`);
  });

  it("exits 0 when an empty devices_deferred shows that everything bound in the end", () => {
    const { status, stdout } = reprobe(["why", LOG, file("devices_deferred", "")]);
    expect(status).toBe(0);
    expect(stdout).toContain("no device is stuck");
  });

  it("exits 1 with a baseline only for what is newly stuck", () => {
    const good = file("good.log", `${pending("sound")}\n`);
    const statusOf = (...lines) =>
      reprobe(["why", "-", "--baseline", good], { input: lines.join("\n") }).status;
    expect([statusOf(pending("sound")), statusOf(pending("sound"), pending("leds"))]).toEqual([0, 1]);
  });

  it("lets no control character of a log reach the terminal", () => {
    const input = pending("sound", "card: \x1b]0;title\x07 \x9b2J \x01 \u202e end");
    for (const flags of [[], ["--json"]]) {
      const { stdout } = reprobe(["why", "-", ...flags], { input });
      expect(stdout).toContain("end");
      expect(stdout.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
    }
  });

  it.each([
    [
      "prose",
      () => [LOG, file("mail.txt", "Hello,\nmy board hangs.\n")],
      /mail.txt: no kernel messages here/,
    ],
    [
      "a picture",
      () => [
        file(
          "a.png",
          Uint8Array.from({ length: 9000 }, (_, i) => (i * 37) % 251),
        ),
      ],
      /no kernel messages/,
    ],
    ["an empty file", () => [file("dmesg.txt", "")], /dmesg.txt: the file is empty/],
    ["an empty list alone", () => [file("devices_deferred", "")], /add the kernel log/],
    ["a tree alone", () => [DTB], /add the kernel log or devices_deferred/],
    ["two trees", () => [LOG, DTB, "--dtb", DTB], /a second device tree/],
    ["a folder of other things", () => [dirname(notes.file("notes.txt", "Hello\n"))], /holds no kernel log/],
    ["a missing file", () => ["nowhere.txt"], /nowhere.txt: no such file/],
  ])("refuses %s, rather than call all well", (_, args, message) => {
    expect(reprobe(["why", ...args()])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  });
});
