import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { folder, installed, scel } from "./processes.ts";

const executablePath = installed("chromium");

async function open(args, files) {
  const cwd = folder(files);
  expect((await scel(["sim", ...args, "--report", "report.html"], cwd)).status).toBe(0);
  const browser = await chromium.launch({
    executablePath,
    args: ["--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const trouble = [];
  page.on("console", (message) => trouble.push(message.text()));
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("request", (request) => request.url().endsWith("report.html") || trouble.push(request.url()));
  await page.goto(pathToFileURL(join(cwd, "report.html")).href);
  return { page, trouble };
}

describe.skipIf(!executablePath)("in a browser", () => {
  test("the swarm's report shows arena, tracks and metrics, replays the run, and loads nothing else", async () => {
    const { page, trouble } = await open(["swarm", "--until", "1000s"]);
    expect(await Promise.all([".dot", ".map polyline", ".zone"].map((each) => page.locator(each).count()))).toEqual([
      50, 50, 2,
    ]);
    expect(await page.locator(".chart figcaption").first().innerText()).toMatch(/^arrived/);
    const places = () => page.locator(".dot").evaluateAll((dots) => dots.map((dot) => dot.getAttribute("cx")));
    const atTheEnd = await places();
    await page.getByRole("slider").fill("0");
    expect(await page.locator("output").innerText()).toBe("0 s");
    expect(await places()).not.toEqual(atTheEnd);
    await page.getByRole("button", { name: "Play" }).click();
    await expect.poll(() => page.locator("output").innerText()).not.toBe("0 s");
    expect(trouble).toEqual([]);
  });

  test("users' text stays text", async () => {
    const hostile = '</script></title>"><img src=x onerror=alert(1)>';
    const source = `import { agent } from "scel"; const H = ${JSON.stringify(hostile)};
      export default { description: H, params: { [H]: H }, until: 2000, goals: { [H]: () => true },
        view: () => ({ colorBy: H, zones: [{ position: [0, 0], radius: 1, label: H }] }),
        setup(sim) {
          sim.component({ id: H, attributes: { position: [1, 1], [H]: H }, agents: [agent(H, (self) => self.get([H]))()] });
          return { [H]: () => sim.now, gap: () => (sim.now === 1000 ? NaN : 1) };
        } };`;
    const { page, trouble } = await open(["s.js"], { "s.js": source });
    expect(await page.locator("img").count()).toBe(0);
    expect(await page.locator(".dot title").textContent()).toBe(hostile);
    expect(trouble).toEqual([]);
  });
});
