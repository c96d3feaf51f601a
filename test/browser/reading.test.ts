import { beforeAll, describe, expect, it } from "vitest";
import { reprobe } from "../support/cli.js";
import { BOARD, recordBoard, reversedChain, scenarioOf } from "../viewer/recordings.js";
import { viewerPages } from "./viewer-page.js";

const { file, written, open } = viewerPages();
const { events } = recordBoard({ fail: ["pmic@34"] });
let board: string;
beforeAll(() => {
  board = written(BOARD, "--fail", "pmic@34");
});

const lanePixels = (page) => page.locator(".lanes canvas").evaluate((canvas) => canvas.toDataURL());

describe("a written page", () => {
  it("opens offline with the verdict, the root cause and a stuck device's chain, and asks for nothing", async () => {
    const { expectText, requests } = await open(board, { offline: true });
    await expectText("h1").toBe("7 devices are stuck");
    await expectText(".roots").toContain("0-0034 (pmic@34) failed with EIO");
    await expectText(".node.chain .name").toBe("0-0034|panel|10002000.display");
    await expectText(".node.is-root").toMatch(/0-0034.*root cause/);
    await expectText(".state.lit").toBe("deferred-pending");
    expect(requests.filter((url) => !/^(data|blob):/.test(url))).toEqual([board]);
  });

  it("shows the lists and the trigger count that replay gives at the same event", async () => {
    const { seq } = events.filter(({ type }) => type === "worker.retrying")[12];
    reprobe(["run", BOARD, "--fail", "pmic@34", "--log", file("boot.jsonl")]);
    const state = reprobe(["replay", file("boot.jsonl"), "--at", String(seq), "--json"]).json();
    const { expectText } = await open(`${board}#event=${seq}`, { viewport: { width: 1440, height: 1400 } });
    expect(Math.min(state.pending.length, state.active.length)).toBeGreaterThan(0);
    await expectText("[aria-label='Pending list'] [role=option]").toBe(state.pending.join("|"));
    await expectText("[aria-label='Active list'] [role=option]").toBe(state.active.join("|"));
    await expectText(".counts dd").toBe(`${state.triggerCount}|${state.probeCount}`);
  });

  it("lights the stage of a probe within probing, and the transition into it", async () => {
    const { seq, device } = events.find(({ type }) => type === "probe.called");
    const { expectText } = await open(`${board}#event=${seq}&device=${device}`);
    await expectText(".state.lit").toBe("probing|calling");
    await expectText(".edge.taken title").toContain("probing.addingSysfs → probing.calling");
  });

  it("marks the root that why finds in a kernel log, with its evidence", async () => {
    const args = ["docs/examples/dmesg.txt", "--dtb", BOARD];
    const [cause] = reprobe(["why", ...args, "--json"]).json().causes;
    const { page, expectText } = await open(written(...args));
    await expectText(".node.is-root .name").toBe(cause.device);
    await page.getByText("Evidence").first().click();
    expect(await page.locator(".roots details[open]").innerText()).toContain(cause.advice[0]);
  });

  it("tells a counterexample thread by thread", async () => {
    reprobe(["check", "docs/examples/race.json", "--without", "trigger-count", "--log", file("race.jsonl")]);
    const { expectText } = await open(written(file("race.jsonl")));
    await expectText(".ruler-labels").toMatch(/thread async:card.*thread async:codec/);
    await expectText(".events .thread").toContain("async:card");
    await expectText(".event .words").toBe("goes wrongcard joins the pending list");
  });

  it("shows an event's JSON and what it changed after one click, and keeps them up to date", async () => {
    const event = events.find(({ type }) => type === "list.added");
    const { page, expectText, press } = await open(`${board}#event=${event.seq}`);
    await page.getByRole("button", { name: "Details" }).click();
    await expectText(".details dl").toContain(`pending listempty → ${event.device}`);
    expect(JSON.parse(await page.locator(".details pre").innerText())).toEqual(
      JSON.parse(JSON.stringify(event)),
    );
    await press("ArrowRight");
    await expectText(".details pre").toContain(`"seq": ${event.seq + 1}`);
  });

  it("opens with the root's lane in sight, however far below it the selected device is", async () => {
    const { devices, drivers } = reversedChain(60);
    const { page, expectText } = await open(
      written(file("deep.json", JSON.stringify({ version: 1, devices, drivers: drivers.slice(0, -1) }))),
    );
    await expectText(".device-head h2").toBe("dev0");
    await expectText(".lanes .label:has(.tag) .name").toBe("dev59");
    expect(await page.locator(".lanes").evaluate((list) => list.scrollTop)).toBe(0);
  });

  it("has a time axis for a log with times, and can space the lanes by it", async () => {
    const { page, expectText, press } = await open(written("docs/examples/initcall-debug.txt"));
    await expectText(".ruler-labels").toMatch(/^eventtime/);
    const byEvent = await lanePixels(page);
    await press("t");
    await expect.poll(() => page.getByRole("combobox", { name: "Axis" }).inputValue()).toBe("time");
    expect(await lanePixels(page)).not.toBe(byEvent);
  });

  it("keeps markup in a name as text, in every place that shows one", async () => {
    const [root, victim] = ['</script><img src=x onerror="alert(1)">', "<b id=injected>&amp;\u202e</b><!--"];
    const scenario = scenarioOf({ name: victim, needs: [root] }, { name: root, returns: "EIO" });
    const { page, expectText } = await open(written(file("<i>.json", JSON.stringify(scenario))));
    const shown = victim.replace("\u202e", "\\u202e");
    await expectText(".roots code").toBe(root);
    await expectText(".lanes .name").toBe(`${root}|${shown}`);
    await expectText(".node .name").toBe(`${root}|${shown}`);
    await expectText(".pending .name").toBe(shown);
    await expectText(".device-head h2").toBe(shown);
    await expectText(".events").toContain(root);
    expect(await page.title()).toContain("<i>.json");
    expect(await page.locator("img, #injected, i").count()).toBe(0);
  });

  it("has a name for every control", async () => {
    const { page } = await open(board);
    const controls = (await page.locator("body").ariaSnapshot()).match(
      /- '?(button|slider|searchbox|combobox|listbox|option|img)\b.*/g,
    );
    expect(controls.length).toBeGreaterThan(40);
    expect(controls.filter((line) => !/^- '?\w+ ["/]/.test(line))).toEqual([]);
  });

  it("draws each state with a shape of its own, so that the legend reads without colour", async () => {
    const { page } = await open(board);
    const shapes = await page.locator(".legend canvas").evaluateAll((all) =>
      all.map((canvas) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return data
          .filter((_, index) => index % 4 === 3)
          .map((alpha) => Number(alpha > 100))
          .join("");
      }),
    );
    expect(new Set(shapes).size).toBe(7);
  });

  it("follows the system from light to dark, on the canvas too", async () => {
    const { page } = await open(board, { colorScheme: "light" });
    const red = () =>
      page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
    const light = await lanePixels(page);
    expect(await red()).toBeGreaterThan(200);
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await red()).toBeLessThan(50);
    await expect.poll(async () => (await lanePixels(page)) === light).toBe(false);
  });

  it.each([360, 800, 1280])("needs no sideways scrolling at a width of %i", async (width) => {
    const { page } = await open(board, { viewport: { width, height: 720 } });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(width);
    expect((await page.locator(".lanes canvas").boundingBox()).width).toBeGreaterThan(140);
  });

  it("has elements only for the rows in view on a log of 100,000 events", async () => {
    const { page, press, cursor, expectText } = await open(
      written(file("long.json", JSON.stringify(reversedChain(140)))),
    );
    expect(await cursor()).toBeGreaterThan(100_000);
    await page.getByRole("button", { name: "All events" }).click();
    await page.getByRole("slider").fill("54321");
    await press("ArrowLeft");
    await expectText(".events [aria-selected=true] .seq").toBe("54,320");
    expect(await page.locator(".row").count()).toBeLessThan(120);
  });
});
