import { isControl } from "../core/host-input.js";

export interface Control {
  readonly type: string;
  /** The actor that the inspector was showing, if it says. */
  readonly sessionId: unknown;
}

type Message = Readonly<Record<string, unknown>> | null | undefined;

function parsed(data: unknown): Message {
  try {
    return (typeof data === "string" ? JSON.parse(data) : data) as Message;
  } catch {
    return undefined;
  }
}

/**
 * `step`, `pause` or `resume`: bare, or wrapped as either protocol wraps an event. Only its name is kept, and any
 * other message is nothing.
 */
export function controlIn(text: string): Control | undefined {
  const message = parsed(text);
  const isWrapped = message?.type === "xstate.event" || message?.type === "@xstate.event";
  const event = isWrapped ? parsed(message.event) : message;
  // XState 4 sends an SCXML event, whose `type` is "external".
  const type = (isWrapped && event?.name) || event?.type;
  if (typeof type !== "string" || !isControl({ type })) return undefined;
  return { type, sessionId: message?.sessionId ?? event?.origin };
}
