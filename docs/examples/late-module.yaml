# yaml-language-server: $schema=../scenario.schema.json
version: 1
description: The GPU's power domain has its driver in a module, which loads twelve seconds after the initcalls.
devices:
  - { name: gpu, failsWithout: [power], firmwareLinks: [{ supplier: power }] }
  - { name: power }
drivers:
  - { name: gpu }
  - { name: power }
steps:
  - { op: add-device, device: power }
  - { op: add-device, device: gpu }
  - { op: add-driver, driver: gpu }
  - { op: late-init }
  - { op: wait, ms: 12000 }
  - { op: add-driver, driver: power }
