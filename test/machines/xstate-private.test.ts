import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createActor, createMachine, initialTransition, sendParent, transition } from "xstate";
import {
  Follower,
  interpose,
  macrostep,
  parentOf,
  sendFrom,
  stopChild,
} from "../../machines/xstate-private.js";
import { root } from "../support/cli.js";

const lamp = createMachine({
  initial: "off",
  states: {
    off: { on: { flip: { target: "warming", actions: { type: "click", params: 1 } } } },
    warming: { always: "on" },
    on: { on: { flip: "off" } },
  },
});
const FLIP = { type: "flip" };
const [off] = initialTransition(lamp);
const idle = (options) => createActor(createMachine({}), options).start();

test("a macrostep is XState's transition, with its microsteps", () => {
  const { snapshot, actions, microsteps } = macrostep(off, FLIP);
  const [expected, asked] = transition(lamp, off, FLIP);
  expect([snapshot.value, actions]).toEqual([
    expected.value,
    asked.map(({ type, params }) => ({ type, params })),
  ]);
  expect(microsteps.map((step) => step.snapshot.value)).toEqual(["warming", "on"]);
});

test("a follower keeps up unwatched, and tells a subscriber or an inspector that comes late", () => {
  const parent = idle();
  const follower = new Follower("lamp", off, parent);
  const actor = follower.actor.start();
  const flip = () => follower.take(parent, FLIP, macrostep(actor.getSnapshot(), FLIP));
  flip();
  actor.send(FLIP);
  expect(actor.getSnapshot().value).toBe("on");

  const seen = [];
  const subscription = actor.subscribe(({ value }) => seen.push(value));
  flip();
  subscription.unsubscribe();
  parent.system.inspect((event) => seen.push(event));
  flip();
  expect(seen).toMatchObject([
    "off",
    { type: "@xstate.event", sourceRef: parent, actorRef: actor, event: FLIP },
    ...["action", "microstep", "microstep", "snapshot"].map((kind) => ({ type: `@xstate.${kind}` })),
  ]);
  stopChild(actor);
  expect([actor.getSnapshot().status, parentOf(actor) === parent]).toEqual(["stopped", true]);
});

test("an event can be given a sender", () => {
  const senders = [];
  const sender = idle({ id: "sender", inspect: ({ sourceRef }) => sourceRef && senders.push(sourceRef.id) });
  const receiver = createActor(lamp).start();
  sendFrom(sender, receiver, FLIP);
  expect([receiver.getSnapshot().value, senders]).toEqual(["on", ["sender"]]);
});

test("what a child sends to an interposed parent does not reach the real one", () => {
  const heard = [];
  const real = createActor(lamp).start();
  const parent = interpose(real, (event) => heard.push(event));
  createActor(createMachine({ entry: sendParent(FLIP) }), { parent }).start();
  parent.send(FLIP);
  expect([heard, real.getSnapshot().value]).toEqual([[FLIP, FLIP], "off"]);
});

test("no other file touches XState's private parts", () => {
  const files = ["machines", "src/model"]
    .flatMap((top) => readdirSync(join(root, top), { recursive: true }).map((name) => `${top}/${name}`))
    .filter((path) => path.endsWith(".ts"));
  const isPrying = (path) =>
    /\._(?!zod)[a-z]|actionExecutor|system\.scheduler/.test(readFileSync(join(root, path), "utf8"));
  expect(files.filter(isPrying)).toEqual(["machines/xstate-private.ts"]);
});
