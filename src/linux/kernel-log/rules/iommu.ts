import type { Rule } from "../rule.js";

export const IOMMU: readonly Rule[] = [
  {
    pattern: /: Adding to iommu group \d/,
    fact: (_, speaker) => ({ kind: "iommu-group", ...speaker }),
    printedBy: "iommu_group_alloc_device",
    example: "acme-dma 1000.dma-controller: Adding to iommu group 3",
  },
  {
    pattern: /^iommu: Adding device (\S+) to group \d/,
    fact: ([device]) => ({ kind: "iommu-group", device, driver: undefined }),
    printedBy: "iommu_group_add_device",
    example: "iommu: Adding device 1000.dma-controller to group 3",
  },
];
