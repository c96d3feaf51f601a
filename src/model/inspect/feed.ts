import type { AnyEventObject } from "xstate";
import type { Protocol } from "./protocol.js";
import type { RosterListener, Watched } from "./roster.js";

/** How much may be on its way to one inspector. */
export const MAX_UNSENT_CHARACTERS = 8 << 20;

/** Takes a message, and calls back when it has left the process. */
export type Send = (text: string, sent: () => void) => void;

/**
 * Keeps one inspector up to date. One that is behind, because it came late or reads slowly, skips events and
 * is told the present state of each actor that has changed. So it costs memory by the actor, never by the
 * event.
 */
export class Feed implements RosterListener {
  private readonly registered = new Set<Watched>();
  /** The actors that the inspector is behind on, parents first. */
  private readonly stale: Set<Watched>;
  private unsent = 0;
  private onIdle: (() => void) | undefined;

  constructor(
    actors: Iterable<Watched>,
    private readonly protocol: Protocol,
    private readonly send: Send,
  ) {
    this.stale = new Set(actors);
    this.catchUp();
  }

  changed(actor: Watched): void {
    if (actor.isGone && !this.registered.has(actor)) this.stale.delete(actor);
    else this.stale.add(actor);
    this.catchUp();
  }

  received(actor: Watched, event: AnyEventObject, sourceId: string | undefined): void {
    if (this.stale.size === 0 && this.hasRoom) this.post(this.protocol.event(actor, event, sourceId));
  }

  /** Resolves when the inspector has been sent everything. */
  idle(): Promise<void> {
    return new Promise((resolve) => {
      this.onIdle = resolve;
      this.catchUp();
    });
  }

  private get hasRoom(): boolean {
    return this.unsent < MAX_UNSENT_CHARACTERS;
  }

  private catchUp(): void {
    const { protocol, registered, stale } = this;
    for (const actor of stale) {
      if (!this.hasRoom) return;
      stale.delete(actor);
      if (!registered.has(actor)) this.post(protocol.register(actor));
      this.post(protocol.snapshot(actor));
      if (actor.isGone && protocol.stop) this.post(protocol.stop(actor));
      if (actor.isGone) registered.delete(actor);
      else registered.add(actor);
    }
    if (this.unsent === 0) this.onIdle?.();
  }

  private post(message: object): void {
    const text = JSON.stringify(message);
    const { length } = text;
    this.unsent += length;
    this.send(text, () => {
      this.unsent -= length;
      this.catchUp();
    });
  }
}
