import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ACME_LINUX, catalogueOf, driverFor } from "./acme-linux.js";

const acme = catalogueOf();

/** The catalogue with one more folder, which has `x.c` unless its Makefile says otherwise. */
const withFile = (text, others = {}) =>
  catalogueOf({ "drivers/x/Makefile": "obj-$(CONFIG_X) += x.o\n", "drivers/x/x.c": text, ...others });

const withTable = (entries, before = "", others = {}) =>
  withFile(
    `${before}\nstatic const struct of_device_id ids[] __maybe_unused = {\n${entries}\n};
static struct platform_driver d = { .driver = { .name = "x", .of_match_table = ids } };`,
    others,
  );

const names = (drivers) => drivers.map(({ name }) => name);

describe("a driver", () => {
  it("has its name, bus, source, module, options, level and class", () => {
    expect(acme.matching("acme,disk")).toEqual([
      {
        role: "driver",
        name: "acme_disk",
        bus: "platform",
        source: "drivers/disk.c",
        builds: [{ module: "acme_disk", options: ["CONFIG_DISK"], decidedBy: "CONFIG_DISK" }],
        level: "device",
        provides: ["mmc"],
        traits: [],
        functions: [],
      },
    ]);
    expect(acme.named("pm8")).toMatchObject([{ bus: "i2c", level: "subsys" }]);
    expect(acme.version).toBe("6.12.3");
  });

  it.each([
    ["acpi:ACME0001", ["acme_disk"]],
    ["i2c:pm801", ["pm8"]],
    ["platform:pm8-key", ["pm8-key"]],
    ["i2c:pm8", []],
    ["acme,pm80", []],
    ["acme,", []],
  ])("is found by %s: %j", (id, expected) => expect(names(acme.matching(id))).toEqual(expected));

  it("is found by a PrimeCell's ID under its mask", () => {
    const catalogue = withFile(`#define ID(n) { .id = n, .mask = 0x000fffff }
static const struct amba_id ids[] = { ID(0x00041999), { 0, 0 } };
static struct amba_driver d = { .drv = { .name = "pl999" }, .id_table = ids };`);
    expect(names(catalogue.matching("amba:00341999"))).toEqual(["pl999"]);
    expect(catalogue.matching("amba:00341998")).toEqual([]);
  });

  it("has the class of a library whose function it gives as its probe", () => {
    const catalogue = withFile(
      'static struct platform_driver d = {\n\t.probe = bank_probe,\n\t.driver = { .name = "x" } };',
      {
        "drivers/x/Makefile": "obj-$(CONFIG_X) += x.o bank.o\n",
        "drivers/x/bank.c": "int bank_probe(void *it)\n{\n\treturn gpiochip_add_data(it);\n}\n",
      },
    );
    expect(catalogue.named("x")).toMatchObject([{ provides: ["gpio"] }]);
  });

  it("has the class of a library in another folder that does its whole probe", () => {
    const classesAfter = (call) =>
      withFile(driverFor("x", "acme,x", `static int x_start(void)\n{\n\treturn ${call}(it);\n}`), {
        "drivers/x/Makefile": "obj-$(CONFIG_X) += x.o blocks/hdmi.o\n",
        "drivers/x/blocks/hdmi.c": `int ${call}(void *it)\n{\n\treturn drm_bridge_add(it);\n}\n`,
      }).named("x")[0].provides;
    expect(["hdmi_bind", "hdmi_register"].map(classesAfter)).toEqual([["bridge"], []]);
  });

  it("has the functions that its library registers", () => {
    expect(names(acme.named("pm8")[0].functions)).toEqual(["pm8-volts", "pm8-key", "pm9-key"]);
    expect(acme.functionsFor("acme,pm8-regulators")).toEqual(["pm8-volts"]);
  });

  it("has the devices whose names it picks at run time, if a driver waits for them", () => {
    const code = `char *names[] = { "pm9-key", "not-a-driver" };\nvoid f(void)\n{\n\tplatform_device_alloc(names[i], 0);\n}`;
    expect(names(withFile(driverFor("x", "acme,x", code)).named("x")[0].functions)).toEqual(["pm9-key"]);
  });

  it("keeps a name that has spaces or the format's own signs", () => {
    const name = "odd #1 `$a` 5%";
    expect(names(withFile(driverFor(name, "acme,a b|c")).matching("acme,a b|c"))).toEqual([name]);
  });

  it("may be declared by a macro of its own header", () => {
    const catalogue = withFile('#include "x.h"\nX_DRIVER(lamp, "acme,lamp");', {
      "drivers/x/x.h": `#define X_DRIVER(n, c) \\
static const struct of_device_id n##_ids[] = { { .compatible = c } }; \\
static struct spi_driver n##_driver = { .driver = { .name = #n, .of_match_table = n##_ids } }`,
    });
    expect(catalogue.matching("acme,lamp")).toMatchObject([{ name: "lamp", bus: "spi" }]);
  });

  it("is a component if it joins other devices in an aggregate", () => {
    const code = "static int probe(struct device *dev)\n{\n\treturn component_add(dev, &ops);\n}";
    expect(withFile(driverFor("x", "acme,x", code)).named("x")[0].traits).toEqual(["component"]);
  });

  it("cannot defer if it is registered with its probe", () => {
    const code = "module_platform_driver_probe(the_driver, probe);";
    expect(withFile(driverFor("x", "acme,x", code)).named("x")[0].traits).toEqual(["once"]);
  });
});

describe("a table's entry", () => {
  it.each([
    ["a macro's string", "{ .compatible = NAME },", '#define NAME "acme," "x"'],
    [
      "a macro that a comment shows too",
      "{ .compatible = NAME },",
      '/*\n * #define NAME "mine"\n */\n#define NAME "acme,x"',
    ],
    ["a macro's entry", "CHIP(x),", '#define CHIP(n) { .compatible = "acme," #n }'],
    ["a kernel header's string", "{ .compatible = NAME },", "#include <linux/x.h>"],
    ["a comment with a brace", '/* } */ { .data = &(struct y){ 1, 2 }, .compatible = "acme,x" },', ""],
    ["a directive inside it", '{ .compatible = "acme,x",\n#ifdef DEBUG\n.data = 1,\n#endif\n},', ""],
  ])("is read through %s", (_, entries, before) => {
    const catalogue = withTable(entries, before, { "include/linux/x.h": '#define NAME "acme,x"' });
    expect(names(catalogue.matching("acme,x"))).toEqual(["x"]);
  });

  it("does not count in a comment or under #if 0", () => {
    const catalogue = withTable(
      '// { .compatible = "acme,a" },\n#if 0\n{ .compatible = "acme,b" },\n#else\n{ .compatible = "acme,c" },\n#endif',
    );
    expect(["a", "b", "c"].map((part) => catalogue.matching(`acme,${part}`).length)).toEqual([0, 0, 1]);
  });

  it.each([
    ["#if IS_ENABLED(CONFIG_A) && defined(CONFIG_B)", ["CONFIG_A", "CONFIG_B"]],
    ["#if defined(CONFIG_A) || defined(CONFIG_A_MODULE)", ["CONFIG_A"]],
    ["#if defined(CONFIG_A) || defined(CONFIG_B)", []],
    ["#if !defined(CONFIG_A)", []],
    ["#ifndef CONFIG_A", []],
  ])("under %s needs %j", (directive, options) => {
    const catalogue = withTable(`${directive}\n{ .compatible = "acme,x" },\n#endif`);
    expect(catalogue.listings("acme,x")).toMatchObject([{ options }]);
  });

  it("may be in a header", () => {
    const catalogue = withFile(
      '#include "x.h"\nstatic struct platform_driver d = { .driver = { .name = "x", .of_match_table = ids } };',
      { "drivers/x/x.h": 'static const struct of_device_id ids[] = { { .compatible = "acme,x" } };' },
    );
    expect(names(catalogue.matching("acme,x"))).toEqual(["x"]);
  });
});

describe("a Makefile", () => {
  it.each([
    ["obj-$(CONFIG_A) += m-1.o\nm-1-objs := x.o", "m_1", "A"],
    ["m-$(CONFIG_B) += x.o\nobj-$(CONFIG_A) += m.o", "m", "A B"],
    ["ifeq ($(CONFIG_B),y)\nobj-$(CONFIG_A) += x.o\nendif", "x", "B A"],
    ["ifndef CONFIG_B\nelse\nobj-y += x.o\nendif", "x", "B"],
    ["files = x.o\nm-y := $(addprefix ./,$(files))\nobj-$(CONFIG_A) += m.o", "m", "A"],
    ["include $(src)/more.mk", "x", "C"],
  ])("%j builds the module %s with %s", (makefile, module, options) => {
    const catalogue = withFile(driverFor("x", "acme,x"), {
      "drivers/x/Makefile": makefile,
      "drivers/x/more.mk": "obj-$(CONFIG_C) += x.o",
    });
    expect(catalogue.named("x")[0].builds).toMatchObject([
      { module, options: options.split(" ").map((option) => `CONFIG_${option}`) },
    ]);
  });

  it("passes its options on to the folders below, an architecture's too", () => {
    const optionsOf = ([driver]) => driver.builds[0].options;
    expect(optionsOf(acme.named("pm8-volts"))).toEqual(["CONFIG_VOLTS", "CONFIG_VOLTS_PM8"]);
    expect(optionsOf(acme.matching("acme,fuses"))).toEqual(["CONFIG_ARM", "CONFIG_ARCH_ACME"]);
  });

  it("that does not name a file leaves it out", () => {
    expect(withFile(driverFor("x", "acme,x"), { "drivers/x/Makefile": "" }).named("x")).toEqual([]);
  });
});

describe("code without a driver", () => {
  it("is early, and keeps its node from becoming a device unless it has a driver's half", () => {
    const roles = (id) => acme.matching(id).map(({ role, traits }) => [role, ...traits]);
    expect(roles("acme,osc")).toEqual([["early", "no-device"]]);
    expect(roles("acme,ccu").sort()).toEqual([["driver"], ["early"]]);
    expect(roles("acme,fuses")).toEqual([["reader"]]);
  });

  it.each([
    ["\t", []],
    ["\tif (failed)\n\t\t", ["no-device"]],
  ])("gives its node back only if it always clears the mark", (before, traits) => {
    const catalogue = withFile(`static int start(struct device_node *np)
{
${before}of_node_clear_flag(np, OF_POPULATED);
}
IRQCHIP_DECLARE(x, "acme,intc", start);`);
    expect(catalogue.matching("acme,intc")).toMatchObject([{ provides: ["irq"], traits }]);
  });

  it("is not what IRQCHIP_MATCH makes", () => {
    const catalogue = withFile(
      '\nIRQCHIP_PLATFORM_DRIVER_BEGIN(gate)\nIRQCHIP_MATCH("acme,gate", start)\nIRQCHIP_PLATFORM_DRIVER_END(gate)',
    );
    expect(catalogue.matching("acme,gate")).toMatchObject([{ role: "driver", name: "gate" }]);
  });
});

describe("the nearest compatible", () => {
  it.each([
    ["acme,dsik", "acme,disk"],
    ["acne,disk", "acme,disk"],
    ["acme-disk", "acme,disk"],
    ["ACME,Fast_Disk", "acme,fast-disk"],
    ["acme,bigg-disk", "acme,big-disk"],
    ["acme,big-disk", undefined],
    ["acme,pm700", undefined],
  ])("to %s is %s", (written, meant) => expect(acme.nearest(written)).toBe(meant));
});

it("a file that is cut or garbled costs no other file its drivers", () => {
  const paths = ["drivers/disk.c", "drivers/ticks.c", "drivers/volts/Makefile", "Kconfig"];
  const damage = fc.tuple(
    fc.constantFrom(...paths),
    fc.nat(900),
    fc.constantFrom("", "(", "}", '"', "/*", "$("),
  );
  fc.assert(
    fc.property(damage, fc.boolean(), ([path, at, noise], isCut) => {
      const text = ACME_LINUX[path].slice(0, at) + noise + (isCut ? "" : ACME_LINUX[path].slice(at));
      expect(names(catalogueOf({ [path]: text }).matching("acme,pm800"))).toEqual(["pm8"]);
    }),
    { seed: 1, numRuns: 60 },
  );
});
