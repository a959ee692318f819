import { chromium } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { DRAWN_WORLD, HOSTILE } from "./drawn-world.ts";
import { ENV, folder, installed, ROOT, SCEL, scel } from "./processes.ts";
import { child, serve } from "./servers.ts";

const executablePath = installed("chromium");
const eventually = (read) => expect.poll(read, { timeout: 30_000 });

describe.skipIf(!executablePath)("the dashboard, in a browser", { timeout: 120_000 }, () => {
  let browser;
  beforeAll(async () => {
    const args = ["--disable-quic", "--disable-background-networking", "--disable-component-update"];
    browser = await chromium.launch({ executablePath, args });
  }, 60_000);
  afterAll(() => browser?.close(), 60_000);

  async function open(url) {
    const page = await browser.newPage({ viewport: { width: 1200, height: 700 } });
    onTestFinished(() => page.close());
    const trouble = [];
    page.on("console", (message) => trouble.push(message.text()));
    page.on("pageerror", (error) => trouble.push(error.message));
    page.on("request", (request) => request.url().startsWith(url) || trouble.push(request.url()));
    await page.goto(url);
    return { page, trouble, shows: (selector) => eventually(() => page.locator(selector).innerText()) };
  }

  /** Where on the page the map has pixels of a colour. */
  const pixels = (page, rgb) =>
    page.locator("#map").evaluate((canvas, rgb) => {
      const { left, top } = canvas.getBoundingClientRect();
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
      copy.drawImage(canvas, 0, 0);
      const { data, width } = copy.getImageData(0, 0, canvas.width, canvas.height);
      const found = [];
      for (let i = 0; i < data.length; i += 4)
        if ([...rgb, 255].every((part, at) => data[i + at] === part))
          found.push([left + ((i / 4) % width), top + Math.floor(i / 4 / width)]);
      return found;
    }, rgb);
  const BLUE = [0x4c, 0xc9, 0xf0];

  test("filters the swarm, inspects a robot, pauses and steps", async () => {
    const sim = child(process.execPath, [SCEL, "sim", "swarm", "--admin", "0", "--speed", "5"]);
    const { page, trouble, shows } = await open(/http\S+/.exec(await sim.next(/dashboard/))[0]);
    await shows("#state").toBe("running");
    await page.getByRole("button", { name: "Pause" }).click();
    await shows("#state").toBe("paused");

    await page.getByLabel("where").fill("task == 1");
    await shows("#selection").toBe("25 of 50");
    await page.getByLabel("where").pressSequentially(" && )");
    await shows("#fault").toMatch(/expected a value.*"\)"/);
    expect(await page.locator("#underline mark").textContent()).toBe(")");

    // All but the one robot fade, so whatever has its colour in full is that robot.
    await page.getByLabel("Colour").selectOption("");
    await page.getByLabel("where").fill('id == "r7"');
    await shows("#selection").toBe("1 of 50");
    await eventually(async () => (await pixels(page, BLUE)).length).toSatisfy((count) => count > 0 && count < 150);
    await eventually(async () => {
      const found = await pixels(page, BLUE);
      await page.mouse.click(...found[found.length >> 1]);
      return page.locator("#inspected-id").textContent();
    }).toBe("r7");
    await shows("#agents").toMatch(/batteryMonitor\s+until battery < 0.1/);
    await shows("#tuples").toContain('("batteryLevel", ');

    const time = () => page.evaluate(async () => (await (await fetch("api/v1/simulation")).json()).time);
    const before = await time();
    await page.getByRole("button", { name: "Step" }).click();
    await eventually(time).toBe(before + 1000);

    await page.getByLabel("Action", { exact: true }).selectOption("put");
    await page.getByLabel("Tuple or template").fill('("hello", 1)');
    await page.getByRole("button", { name: "Run" }).click();
    await shows("#answers").toContain("stored by 1");
    await shows("#tuples").toContain('("hello", 1)');
    await page.getByLabel("Search the events").fill("hello");
    await shows("#events").toMatch(/^\S+ s\s+action\s+admin put \("hello", 1\) to r7$/);

    await page.getByLabel("Colour").selectOption("battery");
    await page.locator("#legend .ramp").waitFor();
    expect(await page.locator("#plots figure").first().innerText()).toMatch(/^arrived/);
    expect(trouble).toEqual([]);
  });

  test("draws a world to scale, picks a disc at its rim, and leaves the run as it is", async () => {
    const cwd = folder(DRAWN_WORLD);
    const flags = ["--admin", "0", "--paused", "--speed", "2"];
    const sim = child(process.execPath, [SCEL, "sim", "room.js", ...flags], { cwd });
    const { page, trouble, shows } = await open(/http\S+/.exec(await sim.next(/dashboard/))[0]);
    const [WALL, ITEM] = [
      [0x85, 0x93, 0xab],
      [0xff, 0xd8, 0x4d],
    ];
    await shows("#legend").toContain(`scent${HOSTILE} 0`);
    await eventually(async () => (await pixels(page, ITEM)).length).toBeGreaterThan(5);
    // The wall is one unit wide, and ends at (1, -3).
    const wall = await pixels(page, WALL);
    const [right, bottom] = wall.at(-1);
    const unit = wall.filter(([, y]) => y === bottom - 5).length;
    const onPage = (x, y) => [right + (x - 1) * unit, bottom - (y + 3) * unit];
    const discs = (await pixels(page, BLUE)).length / (Math.PI * (0.4 * unit) ** 2);
    expect(discs).toSatisfy((count) => count > 1.6 && count < 2.1);
    await page.mouse.click(...onPage(2, 1.88));
    await shows("#inspected-id").toBe("sitter");
    expect(await page.locator("img").count()).toBe(1);
    expect(trouble).toEqual([]);

    await page.locator("#play").click();
    const unwatched = (await scel(["sim", "room.js"], cwd)).stdout.split("\n")[0];
    expect(await sim.next(/digest/)).toBe(unwatched);
  });

  test("works under a prefix of a user's app, with a token or with the app's cookie, and shows names", async () => {
    const name = "<img src=x>";
    const program = `import { fastify } from "fastify";
      import { createRuntime } from "scel";
      import { adminPlugin } from "scel/admin";
      const runtime = await createRuntime({ name: "${name}" });
      runtime.component({ id: "a" });
      const app = fastify().register(adminPlugin, { prefix: "/ops/scel", runtime, token: "s3cret" });
      app.register(async (members) => {
        members.addHook("onRequest", async ({ headers }, reply) =>
          headers.cookie === "user=ada" ? undefined : reply.code(401).send());
        members.register(adminPlugin, { prefix: "/ops/scel2", runtime, authenticatedByApp: true });
      });
      console.log(await app.listen({ host: "127.0.0.1", port: 0 }));`;
    const url = await child(process.execPath, ["--input-type=module", "-e", program], { cwd: ROOT }).next(/^http/);
    const { page, trouble, shows } = await open(`${url}/ops/scel`);
    await page.getByLabel("Token").fill("s3cret");
    await page.getByRole("button", { name: "Connect" }).click();
    await shows("#title").toBe(`runtime ${name}`);
    // Only the layout's worker can have given the component a place.
    await eventually(async () => (await pixels(page, BLUE)).length).toBeGreaterThan(20);
    await page.getByLabel("where").fill('id == "a"');
    await shows("#selection").toBe("1 of 1");
    await page.getByLabel("where").press("Enter");
    await shows("#inspected-at").toBe(`in runtime ${name}`);
    await page.getByLabel("Attribute", { exact: true }).fill("mode");
    await page.getByLabel("Value").fill("7");
    await page.getByRole("button", { name: "Set" }).click();
    await shows("#events").toContain("a.mode = 7");
    expect(await page.locator("img").count()).toBe(1);

    await page.context().addCookies([{ name: "user", value: "ada", url }]);
    await page.goto(`${url}/ops/scel2`);
    await shows("#state").toBe("live");
    expect(trouble).toEqual([]);
  });

  test("asks for the token, lays out a graph, edits a component, and keeps users' text as text", async () => {
    const hostile = '</script>"><img src=x onerror=alert(1)>';
    const cwd = folder({
      "a.js": `import { agent } from "scel"; const H = ${JSON.stringify(hostile)};
        export default (runtime) => {
          runtime.component({ id: "plain" });
          runtime.component({ id: H, attributes: { [H]: H }, tuples: [[H]], agents: [agent(H, (self) => self.get([H, H]))()] });
        };`,
    });
    const { admin } = await serve("a.js", ["--admin", "0"], { cwd, env: { ...ENV, SCEL_TOKEN: "s3cret?>" } });
    const { page, trouble, shows } = await open(admin);
    await page.getByLabel("Token").fill("s3cret?>");
    await page.getByRole("button", { name: "Connect" }).click();
    await shows("#state").toBe("live");
    await eventually(async () => (await pixels(page, BLUE)).length).toBeGreaterThan(150);

    await page.getByLabel("Colour").selectOption(hostile);
    await page.getByLabel("where").fill('id != "plain"');
    await shows("#selection").toBe("1 of 2");
    await page.getByLabel("where").press("Enter");
    await shows("#inspected-id").toBe(hostile);
    await page.getByLabel("Attribute", { exact: true }).fill("mode");
    await page.getByLabel("Value").fill(hostile);
    await page.getByRole("button", { name: "Set" }).click();
    await shows("#events").toContain(`${hostile}.mode`);
    await page.getByRole("button", { name: "Edit" }).click();
    await page.getByLabel("Policy").fill("<deny; target: {}>");
    await page.getByRole("button", { name: "Replace the policy" }).click();
    await shows("#tuples").toBe("Its policy keeps 1 from the admin.");
    expect(await page.locator("img").count()).toBe(1);
    expect(trouble).toEqual([]);
  });
});
