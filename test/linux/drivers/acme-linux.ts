import { readCatalogue } from "../../../src/linux/drivers/catalogue.js";
import { indexSource } from "../../../src/linux/drivers/indexer/index-source.js";

/** A platform driver's source, with one `compatible`. */
export const driverFor = (name, compatible, rest = "") => `
static const struct of_device_id ids[] = { { .compatible = "${compatible}" }, { } };
static struct platform_driver the_driver = { .driver = { .name = "${name}", .of_match_table = ids } };
${rest}
`;

/** An invented source tree, as paths and texts. */
export const ACME_LINUX = {
  Makefile: "VERSION = 6\nPATCHLEVEL = 12\nSUBLEVEL = 3\n",
  Kbuild: "obj-y += drivers/\n",
  Kconfig: `
source "arch/$(SRCARCH)/Kconfig"
config MODULES
	bool "Modules"
config COMPILE_TEST
	bool "Build what cannot run"
config I2C
	tristate "I2C"
	help
	  The lines of a help text mean nothing:
	  depends on NOTHING
menuconfig VOLTS
	bool "Regulators"
if VOLTS
config VOLTS_PM8
	tristate "PM8 regulators"
	depends on PM8_CORE
endif
config PM8_CORE
	tristate
config PM8_I2C
	tristate "PM8 on I2C"
	depends on I2C
	select PM8_CORE
config PM8_KEY
	tristate "PM8 key"
config PM9_KEY
	tristate "PM9 key"
config DISK
	tristate "Disk"
	depends on ARCH_ACME || COMPILE_TEST
	depends on I2C || !I2C
config DISK_FAST
	bool "Fast disks"
	depends on DISK
config TICKS
	def_bool ARCH_ACME
config FILTER
	bool "Hide details"
	depends on VOLTS
	default y
menu "Details"
	visible if !FILTER
config DETAIL
	bool "Detail"
	depends on VOLTS
	default PM8_KEY
endmenu
`,
  "arch/arm/Makefile": "machine-$(CONFIG_ARCH_ACME) += acme\n",
  "arch/arm/Kconfig": 'config ARM\n\tdef_bool y\nconfig ARCH_ACME\n\tbool "Acme"\n',
  "arch/arm/mach-acme/Makefile": "obj-y += board.o\n",
  "arch/arm/mach-acme/board.c": 'void f(void)\n{\n\tof_find_compatible_node(NULL, NULL, "acme,fuses");\n}\n',
  "arch/x86/Makefile": "",
  "arch/x86/Kconfig": "config X86\n\tdef_bool y\n",
  "drivers/Makefile": `
obj-y += chips/
obj-$(CONFIG_VOLTS) += volts/
obj-$(CONFIG_TICKS) += ticks.o
obj-$(CONFIG_DETAIL) += detail.o
obj-$(CONFIG_DISK) += acme-disk.o
acme-disk-y := disk.o \\
	disk-lib.o # and its library
`,
  "drivers/detail.c": driverFor("detail", "acme,detail"),
  "drivers/ticks.c": `
CLK_OF_DECLARE(osc, "acme,osc", osc_init);
CLK_OF_DECLARE_DRIVER(ccu, "acme,ccu", ccu_init);
${driverFor("acme-ccu", "acme,ccu", "builtin_platform_driver(the_driver);")}`,
  "drivers/disk.c": `
static const struct of_device_id ids[] = {
	{ .compatible = "acme,disk" },
#ifdef CONFIG_DISK_FAST
	{ .compatible = "acme,fast-disk" },
#endif
	{ }
};
static const struct acpi_device_id acpi_ids[] = { { "ACME0001", 0 }, { } };
static int probe(struct platform_device *pdev)
{
	dev_err_probe(dev, err, "no clock for "
		      "slot %d\\n", slot);
	return disk_lib_probe(pdev);
}
static struct platform_driver disk_driver = {
	.driver = {
		.name = KBUILD_MODNAME,
		.of_match_table = of_match_ptr(ids),
		.acpi_match_table = ACPI_PTR(acpi_ids),
	},
};
module_platform_driver(disk_driver);
MODULE_DEVICE_TABLE(of, ids);
MODULE_SOFTDEP("pre: platform:pm8-key");
`,
  "drivers/disk-lib.c": `
int disk_lib_probe(struct platform_device *pdev)
{
	dev_err(dev, "the platter does not spin: %pe\\n", err);
	return mmc_add_host(host);
}
`,
  "drivers/chips/Makefile": `
obj-$(CONFIG_PM8_CORE) += pm8-core.o
obj-$(CONFIG_PM8_I2C) += pm8-i2c.o
obj-$(CONFIG_PM8_KEY) += pm8-key.o
obj-$(CONFIG_PM9_KEY) += pm9-key.o
`,
  "drivers/chips/pm8-core.c": `
static const struct mfd_cell pm800_cells[] = {
	{ .name = "pm8-volts", .of_compatible = "acme,pm8-regulators" },
	MFD_CELL_NAME("pm8-key"),
};
static const struct mfd_cell pm900_cells[] = { { .name = "pm9-key" } };
int pm8_probe(struct pm8 *chip)
{
}
`,
  "drivers/chips/pm8-i2c.c": `
static const struct of_device_id ids[] = { { .compatible = "acme,pm800" }, { .compatible = "acme,pm900" }, { } };
static const struct i2c_device_id names[] = { { "pm801", 0 }, { } };
static int probe(struct i2c_client *client)
{
	return pm8_probe(chip);
}
static struct i2c_driver pm8_driver = { .driver = { .name = "pm8", .of_match_table = ids }, .id_table = names };
static int __init start(void)
{
	return i2c_add_driver(&pm8_driver);
}
subsys_initcall(start);
`,
  "drivers/chips/pm8-key.c": 'static struct platform_driver key = { .driver.name = "pm8-key" };\n',
  "drivers/chips/pm9-key.c": 'static struct platform_driver key = { .driver.name = "pm9-key" };\n',
  "drivers/volts/Makefile": "obj-$(CONFIG_VOLTS_PM8) += pm8-volts.o\n",
  "drivers/volts/pm8-volts.c": `
static int probe(struct platform_device *pdev)
{
	devm_regulator_register(dev, desc, config);
}
static struct platform_driver volts = { .driver = { .name = "pm8-volts" } };
`,
  "Documentation/devicetree/bindings/disk.yaml":
    "properties:\n  compatible:\n    items:\n      - const: acme,big-disk\n      - const: acme,disk\n",
};

/** The catalogue of the invented tree, with some files added or replaced. */
export function catalogueOf(changes = {}) {
  const files = { ...ACME_LINUX, ...changes };
  const paths = (pattern) => () =>
    Object.keys(files)
      .filter((path) => pattern.test(path))
      .sort();
  const read = (path) => files[path];
  return readCatalogue(
    indexSource({ makefiles: paths(/(Makefile|Kbuild)$/), bindings: paths(/\.yaml$/), read }),
  );
}

/** A whole `.config` with these settings, as in `I2C=m DISK=n`. */
export function wholeConfig(settings, release = "6.12.3") {
  const lines = `CC_IS_GCC=y ARM=y MODULES=y ${settings} HAVE_DEBUG_KMEMLEAK=y`.split(/ +/);
  const line = (setting) => `CONFIG_${setting}`.replace(/(.*)=n$/, "# $1 is not set");
  return `#\n# Linux/arm ${release} Kernel Configuration\n#\n${lines.map(line).join("\n")}\n`;
}
