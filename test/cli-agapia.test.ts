import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { parseProgram } from "scel/agapia";
import { expect, onTestFinished, test } from "vitest";
import { COUNTDOWN, module } from "../packages/agapia/test/fixtures.ts";
import { sheetOf } from "../packages/cli/src/agapia/sheet.ts";
import { drawText } from "../packages/cli/src/agapia/text.ts";
import { folder, installed, scel } from "./processes.ts";

const CHROMIUM = installed("chromium");
const FILES = { "count.agapia": COUNTDOWN, "bad.agapia": `${COUNTDOWN} % ${module({ read: "x:sb" })}` };

const agapia = (...args) => scel(["agapia", ...args], folder(FILES));

test("check prints the type and the flag, and fails on err, which run refuses", async () => {
  const [good, bad, refused] = await Promise.all([
    agapia("check", "count.agapia", "--json"),
    agapia("check", "bad.agapia"),
    agapia("run", "bad.agapia", "--north", '[{"x": 1}]'),
  ]);
  expect([good.status, JSON.parse(good.stdout)]).toMatchObject([0, { flag: "ok", type: "<nil|sn> -> <(tn;)*|sn>" }]);
  expect([bad.status, refused.status, refused.stdout]).toEqual([1, 1, ""]);
  for (const text of [bad.stdout, refused.stderr]) {
    expect(text).toMatch(
      /bad\.agapia:2:31: err: the south and north .*\n.*\n {32}\^\n {2}south {2}\(x:sn\)\n {2}north {2}\(x:sb\)/,
    );
  }
});

test("what dual prints can be run, from standard input and on an ensemble", async () => {
  const dual = await scel(["agapia", "dual", "-"], folder(), `\uFEFF${COUNTDOWN.replace("\n", "\r\n\t")}`);
  expect(dual.stdout).toContain("\n\tMain = while_s(x > 0){ Tick }\n");
  const { stdout } = await scel(
    ["agapia", "run", "-", "--west", '[{"x":2}]', "--ensemble", "--json"],
    folder(),
    dual.stdout,
  );
  expect(JSON.parse(stdout)).toMatchObject({ east: [{ x: 0 }], south: [{ y: 2 }, { y: 1 }], processes: 2, time: 0 });
});

test("input that does not fit is bad usage, and a run past its limit has failed", async () => {
  const [input, limit] = await Promise.all([
    agapia("run", "count.agapia", "--north", '[{"x": true}]'),
    agapia("run", "count.agapia", "--north", '[{"x": 9}]', "--max-cells", "5"),
  ]);
  expect([input.status, input.stderr]).toEqual([2, expect.stringContaining("2:16: the north input holds {x: true}")]);
  expect([limit.status, limit.stderr]).toEqual([1, expect.stringContaining("more than 5 cells (--max-cells)")]);
});

test("the text has a column for each process, also across $, and shows a counter's step", async () => {
  const add = module({ listen: "i", read: "x", speak: "i", write: "x" }, "x += i");
  const program = parseProgram(`Add = ${add} Row = for_s(i = 1; i < 3; i++){ Add } Main = Row $ Row`);
  const { cells } = await program.run({ west: [{ i: 0 }], north: [{ x: 0 }, { x: 10 }] });
  expect(`\n${drawText(sheetOf(cells)).join("\n")}`).toBe(`
       x=0           x=10
     ┌─────┐       ┌──────┐
 i=1 │ Add │ i=1→2 │ Add  │ i=2
     └─────┘       └──────┘
       x=1           x=12
     ┌─────┐       ┌──────┐
 i=1 │ Add │ i=1→2 │ Add  │ i=2
     └─────┘       └──────┘
       x=2           x=14
`);
});

test("a process that joins between two others after a $ is drawn in the paper's own columns", async () => {
  const relay = module({ read: "x", write: "x" });
  const { cells } = await parseProgram(`A = ${relay} Main = (A # A) $ (A # ${module({})} # A)`).run({
    north: [{ x: 1 }, { x: 2 }],
  });
  expect(sheetOf(cells).processes).toEqual([0, 1, 0, 2, 1]);
});

test.skipIf(!CHROMIUM)("the report draws each cell under the one before, and a program's text stays text", async () => {
  const comment = '// </li></style>"><img src=x onerror=alert(1)>';
  const cwd = folder({ "count.agapia": `${comment}\n${COUNTDOWN}` });
  const { stdout } = await scel(["agapia", "run", "count.agapia", "--north", '[{"x":3}]', "--report", "r.html"], cwd);
  expect(stdout).toContain('east   [{"y":3},{"y":2},{"y":1}]\nsouth  [{"x":0}]');
  const args = ["--disable-quic", "--disable-background-networking", "--disable-component-update"];
  const browser = await chromium.launch({ executablePath: CHROMIUM, args });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(pathToFileURL(join(cwd, "r.html")).href);
  const [first, second, third] = await Promise.all([0, 1, 2].map((i) => page.locator(".cell").nth(i).boundingBox()));
  expect([second.x, third.x, first.y < second.y && second.y < third.y]).toEqual([first.x, first.x, true]);
  expect(await page.locator(".temporal").allInnerTexts()).toEqual(["y=3", "y=2", "y=1"]);
  expect(await page.locator(".spatial").allInnerTexts()).toEqual(["x=3", "x=2", "x=1", "x=0"]);
  expect([await page.locator("img").count(), await page.locator("li").first().innerText()]).toEqual([0, comment]);
});
