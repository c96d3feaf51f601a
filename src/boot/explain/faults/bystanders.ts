/** Devices that are on the list of many a healthy machine, each with what it means there. */
const BYSTANDERS: readonly (readonly [RegExp, string])[] = [
  [/^kgdboc$/, "it waits for the debugger's serial port, and matters only to kgdb"],
  [/^qcom-spm-cpuidle$/, "it is registered on every board, and waits for firmware that only Qualcomm's have"],
  [/\.(?:etm|etf|etr|etb|funnel|replicator|tpiu|stm|cti)$/, "it is CoreSight, which matters only to tracing"],
];

export const bystanderNote = (name: string): string | undefined =>
  BYSTANDERS.find(([pattern]) => pattern.test(name))?.[1];
