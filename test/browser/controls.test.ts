import { beforeAll, describe, expect, it } from "vitest";
import { describeEvent } from "../../src/model/event-log/describe-event.js";
import { BOARD, recordBoard } from "../viewer/recordings.js";
import { viewerPages } from "./viewer-page.js";

const { written, open } = viewerPages();
const { events } = recordBoard({ fail: ["pmic@34"] });
const SELECTED = ".device-head h2";
let board: string;
beforeAll(() => {
  board = written(BOARD, "--fail", "pmic@34");
});

describe("the keyboard", () => {
  it("steps both ways, and goes to either end", async () => {
    const { press, cursor, expectText } = await open(board);
    await press("Home", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft");
    await expectText(".words").toBe(describeEvent(events[1]));
    await press("End");
    await expect.poll(cursor).toBe(events.length);
  });

  it("steps by one while the scrubber has the focus, and scrubs by pages", async () => {
    const { page, press, cursor } = await open(`${board}#event=100`);
    await page.getByRole("slider").focus();
    await press("ArrowRight");
    await expect.poll(cursor).toBe(101);
    await press("PageDown");
    await expect.poll(cursor).toBe(101 + Math.ceil((events.length + 1) / 20));
  });

  it("goes to a trigger, to its cause, and to the selected device's next event", async () => {
    const trigger = events.find(({ type }) => type === "trigger.fired");
    const own = events.find(({ seq, device }) => seq > trigger.seq && device === "panel");
    const { press, cursor } = await open(`${board}#event=0&device=panel`);
    await press("]", "c");
    await expect.poll(cursor).toBe(trigger.cause);
    await press("]", "Shift+ArrowRight");
    await expect.poll(cursor).toBe(own.seq);
  });

  it("plays from the start, pauses, and stops by itself at the end", async () => {
    const { page, press, cursor } = await open(board);
    await page.getByLabel("Speed").selectOption("2");
    await press("Space");
    await expect.poll(async () => (await cursor()) > 0 && (await cursor()) < 200).toBe(true);
    await page.getByRole("button", { name: "Pause" }).click();
    await page.getByLabel("Speed").selectOption("5000");
    await page.getByRole("button", { name: "Play", exact: true }).click();
    await expect.poll(cursor).toBe(events.length);
    await page.getByRole("button", { name: "Play", exact: true }).waitFor();
  });

  it("searches without taking the letters for shortcuts, and selects the match", async () => {
    const { page, press, expectText } = await open(board);
    await press("/");
    await page.keyboard.type("sound");
    await expectText(".lanes .name").toBe("sound");
    await press("Enter");
    await expectText(SELECTED).toBe("sound");
    expect(await page.getByRole("button", { name: "Stuck only" }).getAttribute("aria-pressed")).toBe("false");
    await press("/", "x", "x");
    await expectText(".nothing").toBe("No device matches.");
    await press("Escape");
    await expectText(".lanes .name").toContain("panel");
  });

  it("filters to the stuck devices, and walks the lanes and the chain", async () => {
    const { press, texts, expectText } = await open(board);
    await press("s");
    await expect.poll(() => texts(".lanes .name")).toHaveLength(8);
    await press("w");
    await expectText(SELECTED).toBe("panel");
    await press("ArrowDown", "ArrowDown", "ArrowUp");
    await expectText(SELECTED).toBe("10002000.display");
    await press("r");
    await expectText(SELECTED).toBe("0-0034");
  });

  it("walks a list that has the focus", async () => {
    const { page, press, texts, expectText } = await open(`${board}#device=0-0034`);
    await page.getByRole("listbox", { name: "Pending list" }).focus();
    await press("ArrowDown");
    await expectText(SELECTED).toBe((await texts(".pending .name"))[0]);
  });

  it("lists its keys", async () => {
    const { page, press } = await open(board);
    await press("?");
    expect(await page.getByRole("dialog").innerText()).toContain("Play or pause");
    await press("Escape");
    expect(await page.getByRole("dialog").count()).toBe(0);
  });
});

describe("the pointer", () => {
  it("selects a lane and scrubs along it", async () => {
    const { page, cursor, expectText } = await open(board);
    const plot = await page.locator(".lanes canvas").boundingBox();
    const row = await page.locator(".lanes [title=sound]").boundingBox();
    await page.mouse.move(plot.x + plot.width / 4, row.y + 10);
    await page.mouse.down();
    await page.mouse.move(plot.x + plot.width / 2, row.y + 60);
    await page.mouse.up();
    await expectText(SELECTED).toBe("sound");
    await expect.poll(async () => Math.abs((await cursor()) - events.length / 2)).toBeLessThan(3);
  });

  it("goes to an event in a history, and from there to its cause", async () => {
    const { page, cursor } = await open(`${board}#device=0-0034`);
    const returned = events.find(({ type, device }) => type === "probe.returned" && device === "0-0034");
    await page.getByRole("option", { name: "its probe returns EIO" }).click();
    await expect.poll(cursor).toBe(returned.seq);
    await page.getByRole("button", { name: /^Caused by/ }).click();
    await expect.poll(cursor).toBe(returned.cause);
  });

  it("selects a device in the graph, and the address then leads back there", async () => {
    const { page, press, cursor, expectText } = await open(board);
    await page.locator(".node.is-root").click();
    await press("ArrowLeft");
    await expect.poll(() => page.url()).toBe(`${board}#event=${events.length - 1}&device=0-0034`);
    await page.reload();
    await expectText(SELECTED).toBe("0-0034");
    expect(await cursor()).toBe(events.length - 1);
  });

  it("zooms in on the chosen event, and out again", async () => {
    const { page } = await open(`${board}#event=400`);
    await page.getByRole("button", { name: "Zoom in" }).click();
    await page.locator(".in-view").waitFor();
    const [part, whole] = await Promise.all(
      [".in-view", ".scrubber canvas"].map((each) => page.locator(each).boundingBox()),
    );
    expect(part.width / whole.width).toBeCloseTo(0.5, 1);
    await page.getByRole("button", { name: "Zoom to fit" }).click();
    await page.locator(".in-view").waitFor({ state: "hidden" });
  });
});
