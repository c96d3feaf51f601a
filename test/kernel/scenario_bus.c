// SPDX-License-Identifier: GPL-2.0
/*
 * Plays one scenario against the unmodified driver core of a User-Mode Linux
 * kernel and prints what happened on lines that start with "@@".
 * record.mjs writes the script that this reads and parses what this prints.
 */
#include <linux/async.h>
#include <linux/delay.h>
#include <linux/device.h>
#include <linux/fwnode.h>
#include <linux/kallsyms.h>
#include <linux/pinctrl/machine.h>
#include <linux/pinctrl/pinctrl.h>
#include <linux/pinctrl/pinmux.h>
#include <linux/reboot.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <os.h>
#include "base.h"
#include "power/power.h"

#define MAX_ITEMS 256
#define MAX_CALLS 20000
#define ROOT_PATIENCE_MS 100000
#define say(fmt, ...) os_warn("@@ " fmt "\n", ##__VA_ARGS__)

struct set { int n, at[32]; };

struct spec {
	char *name;
	struct set compatible, needs, optional, children;
	/* Twice a supplier's index, plus one if the link is to its nested node. */
	struct set firmware_links;
	struct set match_needs, pin_needs, fails_without;
	/* The suppliers that its probe links it to, and the flags of each link. */
	struct set probe_links, link_flags;
	int probe_ms, children_first, leftovers, returns, pins_return, identified;
	struct fwnode_handle node, nested;
	struct device *dev;
};

struct drv {
	struct device_driver base;
	struct set compatible;
	int returns;
};

static struct spec specs[MAX_ITEMS];
static struct drv drvs[MAX_ITEMS];
static char script[1 << 18], *cursor = script, *path;
static int calls, in_flight;
static struct device_type type;

static int __init set_path(char *arg) { path = arg; return 1; }
__setup("scenario=", set_path);

static char *word(void) { return strsep(&cursor, " "); }
static int number(void) { return simple_strtol(word(), NULL, 10); }

static void read_set(struct set *set)
{
	set->n = number();
	for (int i = 0; i < set->n; i++)
		set->at[i] = number();
}

static void pass_time(unsigned long ms) { usleep_range(ms * 1000, ms * 1000); }

static void stop(void)
{
	say("%s", test_taint(TAINT_WARN) ? "warned" : "end");
	machine_halt();
}

static bool is_bound(int device) { return specs[device].dev && device_is_bound(specs[device].dev); }

static bool all_bound(const struct set *set)
{
	for (int i = 0; i < set->n; i++)
		if (!is_bound(set->at[i]))
			return false;
	return true;
}

/* As on AMBA, a device's id can be read only once its suppliers are up, and is then kept. */
static bool identify(struct spec *spec)
{
	spec->identified |= all_bound(&spec->match_needs);
	return spec->identified;
}

static int match(struct device *dev, const struct device_driver *driver)
{
	const struct set *mine = &((struct spec *)dev->platform_data)->compatible;
	const struct set *its = &container_of(driver, struct drv, base)->compatible;

	if (!identify(dev->platform_data))
		return -EPROBE_DEFER;
	for (int i = 0; i < mine->n; i++)
		for (int j = 0; j < its->n; j++)
			if (mine->at[i] == its->at[j])
				return 1;
	return 0;
}

static const struct bus_type bus = { .name = "scenario", .match = match };

/* One pin controller, with a function for each device: selecting it comes to what the device's pins say. */
static int count_one(struct pinctrl_dev *pins) { return 1; }
static int count_all(struct pinctrl_dev *pins) { return MAX_ITEMS; }
static const char *const group = "group";
static const char *group_name(struct pinctrl_dev *pins, unsigned int at) { return group; }
static const char *function_name(struct pinctrl_dev *pins, unsigned int at) { return specs[at].name ?: ""; }

static int function_groups(struct pinctrl_dev *pins, unsigned int at, const char *const **groups, unsigned int *n)
{
	*groups = &group;
	*n = 1;
	return 0;
}

static int group_pins(struct pinctrl_dev *pins, unsigned int at, const unsigned int **numbers, unsigned int *n)
{
	*n = 0;
	return 0;
}

static int set_mux(struct pinctrl_dev *pins, unsigned int at, unsigned int in_group)
{
	return all_bound(&specs[at].pin_needs) ? specs[at].pins_return : -EPROBE_DEFER;
}

static struct pinctrl_desc pin_controller = {
	.name = "pins",
	.pctlops = &(struct pinctrl_ops){
		.get_groups_count = count_one, .get_group_name = group_name, .get_group_pins = group_pins },
	.pmxops = &(struct pinmux_ops){ .get_functions_count = count_all, .get_function_name = function_name,
		.get_function_groups = function_groups, .set_mux = set_mux },
};

static void map_pins(struct spec *spec)
{
	struct pinctrl_map *map = kzalloc(sizeof(*map), GFP_KERNEL);

	*map = (struct pinctrl_map)PIN_MAP_MUX_GROUP_DEFAULT(spec->name, "pins", group, spec->name);
	BUG_ON(pinctrl_register_mappings(map, 1));
}

static void release(struct device *dev) { kfree(dev); }

/* Each device has a firmware node with one more below it, as a PMIC's has its regulator's. */
static int node_add_links(struct fwnode_handle *node)
{
	const struct set *links = &container_of(node, struct spec, node)->firmware_links;

	for (int i = 0; i < links->n; i++) {
		struct spec *supplier = &specs[links->at[i] / 2];

		fwnode_link_add(node, links->at[i] % 2 ? &supplier->nested : &supplier->node, 0);
	}
	return 0;
}

static struct fwnode_handle *node_child(const struct fwnode_handle *node, struct fwnode_handle *last)
{
	return last ? NULL : &container_of(node, struct spec, node)->nested;
}

static struct fwnode_handle *nested_parent(const struct fwnode_handle *nested)
{
	return &container_of(nested, struct spec, nested)->node;
}

static const struct fwnode_operations node_ops = { .add_links = node_add_links, .get_next_child_node = node_child };
static const struct fwnode_operations nested_ops = { .get_parent = nested_parent };

static void add_device(struct spec *spec, struct device *parent)
{
	struct device *dev = kzalloc(sizeof(*dev), GFP_KERNEL);

	*dev = (struct device){ .bus = &bus, .parent = parent, .release = release, .platform_data = spec };
	dev_set_name(dev, "%s", spec->name);
	spec->dev = dev;
	spec->identified = all_bound(&spec->match_needs);
	dev->type = parent ? &type : NULL;
	dev->fwnode = &spec->node;
	device_initialize(dev);
	if (spec->leftovers)
		BUG_ON(!devm_kmalloc(dev, 1, GFP_KERNEL));
	BUG_ON(device_add(dev));
}

static void remove_device(struct spec *spec)
{
	device_unregister(spec->dev);
	spec->dev = NULL;
}

static void add_children(struct spec *spec)
{
	for (int i = 0; i < spec->children.n; i++)
		add_device(&specs[spec->children.at[i]], spec->dev);
}

static void remove_children(struct spec *spec)
{
	for (int i = spec->children.n - 1; i >= 0; i--)
		remove_device(&specs[spec->children.at[i]]);
}

static int link_to_suppliers(struct spec *spec)
{
	for (int i = 0; i < spec->probe_links.n; i++) {
		struct device *supplier = specs[spec->probe_links.at[i]].dev;

		if (supplier)
			device_link_add(spec->dev, supplier, spec->link_flags.at[i]);
		if (!is_bound(spec->probe_links.at[i]))
			return -EPROBE_DEFER;
	}
	return 0;
}

static int probe(struct device *dev)
{
	struct spec *spec = dev->platform_data;
	int ret = container_of(dev->driver, struct drv, base)->returns;

	if (++calls > MAX_CALLS) {
		say("livelock");
		stop();
	}
	in_flight++;
	say("call %s %s", spec->name, dev->driver->name);
	if (spec->children_first)
		add_children(spec);
	if (!ret && !all_bound(&spec->needs))
		ret = -EPROBE_DEFER;
	if (!ret && !all_bound(&spec->optional) &&
	    driver_deferred_probe_check_state(dev) == -EPROBE_DEFER)
		ret = -EPROBE_DEFER;
	if (!ret && !all_bound(&spec->fails_without))
		ret = driver_deferred_probe_check_state(dev);
	ret = ret ?: link_to_suppliers(spec) ?: spec->returns;
	if (spec->probe_ms)
		pass_time(spec->probe_ms);
	if (!ret && !spec->children_first)
		add_children(spec);
	if (ret && spec->children_first)
		remove_children(spec);
	say("return %s %s %d", spec->name, dev->driver->name, ret);
	in_flight--;
	return ret;
}

static int remove(struct device *dev)
{
	say("remove %s %s", dev_name(dev), dev->driver->name);
	remove_children(dev->platform_data);
	return 0;
}

static void sync_state(struct device *dev) { say("synced %s", dev_name(dev)); }

static void settle(void)
{
	int before;

	do {
		before = calls;
		wait_for_device_probe();
		usleep_range(100, 100);
	} while (in_flight || calls != before);
}

static void *symbol(const char *name) { return (void *)kallsyms_lookup_name(name); }

static void report(void)
{
	struct list_head *pending = symbol("deferred_probe_pending_list");
	struct device_private *private;
	struct device_link *link;
	struct device *dev;

	list_for_each_entry(dev, &dpm_list, power.entry) {
		if (dev->bus != &bus)
			continue;
		say("dpm %s", dev_name(dev));
		if (device_is_bound(dev))
			say("bound %s %s", dev_name(dev), dev->driver->name);
		list_for_each_entry(link, &dev->links.suppliers, c_node)
			say("link %s %s %d %d", dev_name(dev), dev_name(link->supplier), link->status,
			    !(link->flags & DL_FLAG_SYNC_STATE_ONLY));
	}
	list_for_each_entry(private, pending, deferred_probe)
		say("pending %s", dev_name(private->device));
	say("triggers %d", atomic_read((atomic_t *)symbol("deferred_trigger_count")));
	stop();
}

static void define_device(struct spec *spec)
{
	spec->name = word();
	spec->probe_ms = number();
	spec->children_first = number();
	read_set(&spec->compatible);
	read_set(&spec->needs);
	read_set(&spec->optional);
	read_set(&spec->children);
	read_set(&spec->firmware_links);
	spec->leftovers = number();
	fwnode_init(&spec->node, &node_ops);
	fwnode_init(&spec->nested, &nested_ops);
	if (number())
		fwnode_set_flag(&spec->node, FWNODE_FLAG_BEST_EFFORT);
	read_set(&spec->match_needs);
	read_set(&spec->fails_without);
	read_set(&spec->probe_links);
	read_set(&spec->link_flags);
	spec->returns = number();
	if (number())
		map_pins(spec);
	read_set(&spec->pin_needs);
	spec->pins_return = number();
}

static void define_driver(struct drv *drv)
{
	drv->base = (struct device_driver){ .name = word(), .bus = &bus, .probe = probe, .remove = remove };
	drv->base.probe_type = number() ? PROBE_PREFER_ASYNCHRONOUS : PROBE_FORCE_SYNCHRONOUS;
	drv->returns = number();
	drv->base.sync_state = number() ? sync_state : NULL;
	read_set(&drv->compatible);
}

static void add_link(void)
{
	struct device *consumer = specs[number()].dev;
	struct device *supplier = specs[number()].dev;

	if (!device_link_add(consumer, supplier, number() ? DL_FLAG_AUTOPROBE_CONSUMER : 0))
		say("refused-link %s %s", dev_name(consumer), dev_name(supplier));
}

/* What prepare_namespace() does with rootwait, for a device that is no disk. */
static void __init wait_for_root(int root)
{
	wait_for_device_probe();
	if (is_bound(root))
		return;
	for (int ms = 0; !driver_probe_done() || !is_bound(root); ms += 5) {
		if (ms > ROOT_PATIENCE_MS) {
			say("awaited %s", specs[root].name);
			report();
		}
		pass_time(5);
	}
	async_synchronize_full();
}

/* What the kernel does for a root on the network. */
static void __init best_effort(int unless)
{
	wait_for_device_probe();
	if (unless < 0 || !is_bound(unless))
		wait_for_init_devices_probe();
}

/* Runs the script up to its next "late-init" or its end. */
static int __init play(void)
{
	for (;;) {
		char *op = word();

		if (!strcmp(op, "device")) define_device(&specs[number()]);
		else if (!strcmp(op, "driver")) define_driver(&drvs[number()]);
		else if (!strcmp(op, "add-device")) add_device(&specs[number()], NULL);
		else if (!strcmp(op, "remove-device")) remove_device(&specs[number()]);
		else if (!strcmp(op, "unbind")) device_release_driver(specs[number()].dev);
		else if (!strcmp(op, "add-driver")) BUG_ON(driver_register(&drvs[number()].base));
		else if (!strcmp(op, "remove-driver")) driver_unregister(&drvs[number()].base);
		else if (!strcmp(op, "add-link")) add_link();
		else if (!strcmp(op, "block")) device_block_probing();
		else if (!strcmp(op, "unblock")) device_unblock_probing();
		else if (!strcmp(op, "timeout")) flush_delayed_work(symbol("deferred_probe_timeout_work"));
		else if (!strcmp(op, "wait")) pass_time(number());
		else if (!strcmp(op, "wait-for-root")) wait_for_root(number());
		else if (!strcmp(op, "best-effort")) best_effort(number());
		else if (!strcmp(op, "parent-lock")) type.need_parent_lock = true;
		else if (!strcmp(op, "settle")) settle();
		else if (!strcmp(op, "late-init")) return 0;
		else report();
	}
}
late_initcall_sync(play);

static int __init begin(void)
{
	int fd = os_open_file(path, of_read(OPENFLAGS()), 0);

	BUG_ON(fd < 0 || os_read_file(fd, script, sizeof(script) - 1) <= 0);
	BUG_ON(bus_register(&bus));
	BUG_ON(IS_ERR(pinctrl_register(&pin_controller, root_device_register("pins"), NULL)));
	/* No worker runs until this thread sleeps, so a step is never cut short. */
	sched_set_fifo(current);
	return play();
}
device_initcall(begin);
