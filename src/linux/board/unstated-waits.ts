import { compatibles } from "../devicetree/properties.js";
import type { TreeNode } from "../devicetree/tree.js";
import { compatibleTable } from "./compatible-table.js";
import type { BoardDevice } from "./device.js";

/** A supplier that a driver finds by itself, so that no property names it. */
interface UnstatedWait {
  /** What stands in a link for the property. */
  readonly word: string;
  readonly resource: string;
  readonly target: TreeNode;
}

/** A service of which a system has one, and the devices whose probes defer until its driver is bound. */
const service = (word: string, resource: string, provider: string, users: readonly string[]) => ({
  word,
  resource,
  provides: compatibleTable([provider]),
  uses: compatibleTable(users),
});

const SERVICES = [
  // `qcom_scm_is_available()`
  service("scm", "firmware", "qcom,scm(-.*)?", [
    "qcom,(.*-(pas|lmh|ocmem|inline-crypto-engine)|pronto|riva-pil)",
    "qcom,(.*-smmu-(500|v2)|smmu-(500|v2)|fastrpc)",
  ]),
  // `qcom_smem_get()`
  service("smem", "shared memory", "qcom,smem", ["qcom,(smp2p|smsm|smd)"]),
  // `scmi_optee_service_probe()` registers the transport's driver.
  service("optee", "trusted OS", "linaro,optee-tz", ["linaro,scmi-optee"]),
  // `cmd_db_ready()`
  service("cmd-db", "command database", "qcom,cmd-db", ["qcom,rpmh-rsc"]),
  // `imx_scu_get_handle()`
  service("scu", "firmware", "fsl,imx-scu", [
    "fsl,imx8(qm|qxp|dxl)-(iomuxc|scu-ocotp|sc-(key|rtc|thermal))|fsl,(scu-(clk|pd)|imx-sc-(key|thermal))",
  ]),
];

/** A `simple-mfd`'s children exist before it is bound. Unless it is a syscon, they cannot work until then. */
function parentDriver({ parent, populated }: BoardDevice): UnstatedWait[] {
  if (!parent?.needsDriver || populated !== "boot") return [];
  const strings = compatibles(parent.node);
  const isNeeded = strings.includes("simple-mfd") && !strings.includes("syscon");
  return isNeeded ? [{ word: "parent", resource: "parent driver", target: parent.node }] : [];
}

/** What each of a tree's devices waits for without saying so. */
export function unstatedWaits(devices: readonly BoardDevice[]): (device: BoardDevice) => UnstatedWait[] {
  const present = SERVICES.flatMap((each) => {
    const provider = devices.find(({ node }) => each.provides(compatibles(node)));
    return provider ? { ...each, target: provider.node } : [];
  });
  return (device) => [
    ...parentDriver(device),
    ...present.filter(({ uses }) => uses(compatibles(device.node))),
  ];
}
