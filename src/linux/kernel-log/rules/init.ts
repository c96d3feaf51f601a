import type { Rule } from "../rule.js";

/** The kernel, the machine, and the way to init. */
export const INIT: readonly Rule[] = [
  {
    pattern: /^Linux version (\d+\.\d+\S*)/,
    fact: ([release]) => ({ kind: "version", release }),
    printedBy: "start_kernel",
    example: "Linux version 6.12.3-acme (a@b) (gcc 12) #1 SMP",
  },
  {
    pattern: /^Kernel command line: (.*)/,
    fact: ([commandLine]) => ({ kind: "command-line", commandLine }),
    printedBy: "start_kernel",
    example: "Kernel command line: quiet fw_devlink=off",
  },
  {
    pattern: /^(?:OF: fdt: ?)?Machine(?:: .{1,80},)? model: (.+)/,
    fact: ([model]) => ({ kind: "machine", model }),
    printedBy: "of_flat_dt_match_machine",
    example: "OF: fdt: Machine model: Acme Demo Board",
  },
  {
    pattern: /^ACPI: (?:Interpreter enabled|Core revision |\d+ ACPI AML tables)/,
    fact: () => ({ kind: "acpi" }),
    printedBy: "acpi_bus_init",
    example: "ACPI: Interpreter enabled",
  },
  {
    pattern: /^DMI: (.+, BIOS .*)/,
    fact: ([machine]) => ({ kind: "dmi", machine }),
    printedBy: "dmi_present",
    example: "DMI: Acme Book 13/AB13, BIOS 1.07 01/02/2024",
  },
  {
    pattern: /^Registering SWP\/SWPB emulation handler/,
    fact: () => ({ kind: "late-initcalls" }),
    printedBy: "swp_emulation_init",
    example: "Registering SWP/SWPB emulation handler",
  },
  {
    pattern: /^registered taskstats version /,
    fact: () => ({ kind: "late-initcalls" }),
    printedBy: "taskstats_init",
    example: "registered taskstats version 1",
  },
  {
    pattern: /^Loading compiled-in X\.509 certificates/,
    fact: () => ({ kind: "late-initcalls" }),
    printedBy: "load_system_certificate_list",
    example: "Loading compiled-in X.509 certificates",
  },
  {
    pattern: /^Freeing unused kernel/,
    fact: () => ({ kind: "init-started" }),
    printedBy: "free_initmem",
    example: "Freeing unused kernel memory: 1024K",
  },
  {
    pattern: /^Freeing init memory: /,
    fact: () => ({ kind: "init-started" }),
    printedBy: "free_initmem",
    example: "Freeing init memory: 320K",
  },
  {
    pattern: /^Run \S+ as init process/,
    fact: () => ({ kind: "init-started" }),
    printedBy: "run_init_process",
    example: "Run /sbin/init as init process",
  },
];
