import { describe, expect, it } from "vitest";
import { createActor, fromTransition } from "xstate";
import { Feed, MAX_UNSENT_CHARACTERS } from "../../../src/model/inspect/feed.js";
import { Roster } from "../../../src/model/inspect/roster.js";
import { statelyProtocol } from "../../../src/model/inspect/stately-protocol.js";

const BALLAST = "x".repeat(MAX_UNSENT_CHARACTERS / 16);
const counter = fromTransition(({ count }) => ({ count: count + 1, BALLAST }), { count: 0, BALLAST });

/** An inspector that reads nothing until it is told to. */
function stalled() {
  const feeds = new Set<Feed>();
  const roster = new Roster(feeds);
  const unread = [];
  const feed = new Feed(
    [],
    statelyProtocol(() => 0),
    (text, sent) => unread.push({ text, sent }),
  );
  feeds.add(feed);
  const start = (id) => createActor(counter, { id, inspect: (event) => roster.observe(event) }).start();
  const backlog = () => unread.reduce((sum, { text }) => sum + text.length, 0);
  function readAll() {
    const messages = [];
    for (let next = unread.shift(); next; next = unread.shift()) {
      messages.push(JSON.parse(next.text));
      next.sent();
    }
    return messages;
  }
  return { feed, start, backlog, readAll };
}

describe("an inspector that reads slowly", () => {
  it("has a bounded backlog, and skips to the present state when it reads again", () => {
    const { start, backlog, readAll } = stalled();
    const actor = start("busy");
    for (let count = 0; count < 1000; count++) actor.send({ type: "tick" });
    expect(backlog()).toBeLessThan(MAX_UNSENT_CHARACTERS + 3 * BALLAST.length);
    expect(readAll().at(-1).snapshot.context.count).toBe(1000);
  });

  it("learns of the actors that came or went meanwhile, but not of those that did both", () => {
    const { start, readAll } = stalled();
    const old = start("old");
    for (let count = 0; count < 20; count++) old.send({ type: "tick" });
    start("brief").stop();
    start("new");
    old.stop();
    const messages = readAll();
    expect(messages.flatMap(({ name }) => name ?? [])).toEqual(["old", "new"]);
    expect(messages.findLast(({ sessionId }) => sessionId === old.sessionId).snapshot.status).toBe("stopped");
  });

  it("is idle only when it has read everything", async () => {
    const { feed, start, readAll } = stalled();
    start("a");
    const idle = feed.idle().then(() => "idle");
    expect(
      await Promise.race([
        idle,
        Promise.resolve()
          .then()
          .then()
          .then(() => "busy"),
      ]),
    ).toBe("busy");
    readAll();
    expect(await idle).toBe("idle");
  });
});
