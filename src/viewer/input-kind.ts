import { isEventLog } from "../model/event-log/header.js";

/** A scenario's key at the start of a line, as YAML has it. */
const YAML_KEY = /^["']?(devices|drivers|steps)["']?\s*:/m;
const JSON_KEY = /[{,]\s*"?(devices|drivers|steps)"?\s*:/;

/** Which of reprobe's own formats a text that starts with `head` is meant as, if any. */
export function kindOfText(head: string): "event log" | "scenario" | undefined {
  if (isEventLog(head)) return "event log";
  return (head.trimStart().startsWith("{") ? JSON_KEY : YAML_KEY).test(head) ? "scenario" : undefined;
}
