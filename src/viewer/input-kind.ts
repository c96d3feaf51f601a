import { isBundle } from "../linux/bundle/read-bundle.js";
import { readKernelLog } from "../linux/kernel-log/read-kernel-log.js";
import { isEventLog } from "../model/event-log/header.js";

/** A scenario's key at the start of a line, as YAML has it. */
const YAML_KEY = /^["']?(devices|drivers|steps)["']?\s*:/m;
const JSON_KEY = /[{,]\s*"?(devices|drivers|steps)"?\s*:/;

/** What a text that starts with `head` is meant as. Undefined where the start does not tell. */
export function kindOfText(head: string): "event log" | "scenario" | "kernel log" | undefined {
  if (isEventLog(head)) return "event log";
  if (isBundle(head)) return "kernel log";
  if ((head.trimStart().startsWith("{") ? JSON_KEY : YAML_KEY).test(head)) return "scenario";
  return readKernelLog([head])[Symbol.iterator]().next().done ? undefined : "kernel log";
}
