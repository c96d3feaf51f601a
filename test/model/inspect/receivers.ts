import { createWebSocketReceiver } from "@statelyai/inspect";
import { WebSocket } from "ws";
import xstate4Inspect from "xstate4-receiver";

/** What an inspector would show, built from what its receiver hands it. */
class Screen {
  readonly actors = new Map();
  private waiting: (() => void)[] = [];

  named(name) {
    return [...this.actors.values()].findLast((actor) => actor.name === name);
  }

  get devices() {
    return [...this.actors.values()].filter(({ machine }) => machine.states?.unbound);
  }

  get states() {
    return Object.fromEntries(this.devices.map(({ name, values }) => [name, values.at(-1)]));
  }

  add(sessionId, name, parentId, machine) {
    const parent = this.actors.get(parentId)?.name;
    this.actors.set(sessionId, {
      sessionId,
      name,
      parent,
      machine,
      values: [],
      events: [],
      senders: new Set(),
      stopped: false,
    });
  }

  hear(sessionId, type, sourceId) {
    this.actors.get(sessionId).events.push(type);
    this.actors.get(sessionId).senders.add(this.actors.get(sourceId)?.name);
  }

  show(sessionId, { value, context }) {
    this.actors.get(sessionId).values.push(value);
    this.actors.get(sessionId).context = context;
  }

  changed() {
    for (const wake of this.waiting.splice(0)) wake();
  }

  async until(test) {
    while (!test(this)) await new Promise<void>((resolve) => this.waiting.push(resolve));
  }
}

function watchWithStately(host) {
  const screen = new Screen();
  createWebSocketReceiver({ server: `ws://${host}` }).subscribe((message) => {
    const { type, sessionId, snapshot } = message;
    if (type === "@xstate.actor")
      screen.add(sessionId, message.name, message.parentId, JSON.parse(message.definition));
    if (type === "@xstate.event") screen.hear(sessionId, message.event.type, message.sourceId);
    else {
      screen.show(sessionId, snapshot);
      screen.actors.get(sessionId).stopped = snapshot.status !== "active";
    }
    screen.changed();
  });
  return screen;
}

function watchWithXState4(host) {
  const screen = new Screen();
  // It is written for browsers, and Node 20 has no WebSocket of its own.
  globalThis.WebSocket = WebSocket;
  const receiver = xstate4Inspect.createWebSocketReceiver({ server: `${host}/xstate4` });
  // As the visualizer does when a transition is clicked.
  screen.click = (actor, type, data) => {
    const { sessionId } = screen.named(actor);
    const event = {
      name: type,
      data: { type, ...data },
      $$type: "scxml",
      type: "external",
      origin: sessionId,
    };
    receiver.send({ type: "xstate.event", sessionId, event: JSON.stringify(event) });
  };
  receiver.subscribe((message) => {
    const { type, sessionId } = message;
    if (type === "service.register") screen.add(sessionId, message.id, message.parent, message.machine);
    if (type === "service.event") screen.hear(sessionId, message.event.name, message.event.origin);
    else if (type === "service.stop") screen.actors.get(sessionId).stopped = true;
    // As the visualizer does. It throws for a state that the machine does not have.
    else screen.show(sessionId, screen.actors.get(sessionId).machine.resolveState(message.state));
    screen.changed();
  });
  return screen;
}

export const RECEIVERS = { "@statelyai/inspect": watchWithStately, "@xstate/inspect": watchWithXState4 };
