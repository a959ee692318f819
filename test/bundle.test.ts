import { join } from "node:path";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { folder, ROOT } from "./processes.ts";
import { child } from "./servers.ts";

// It reaches each library that is loaded at its first use: the readers of files, ws, and the checks of messages.
const SERVICE = `import { createRuntime } from "scel";
  import { serveAdmin } from "scel/admin";
  import { hopsTo } from "scel/field";
  import { loadTopology } from "scel/sim";
  async function main() {
    await createRuntime({ store: "store" }).catch(({ message }) => console.log(message));
    const links = ["net.csv", "net.graphml"].map((file) => loadTopology(file).links.length);
    const holder = await createRuntime({ listen: ["ws://127.0.0.1:0"] });
    holder.component({ id: "depot", tuples: [["links", ...links, typeof hopsTo]] });
    const runtime = await createRuntime({ peers: holder.addresses });
    console.log((await serveAdmin(runtime, { listen: "127.0.0.1:0" })).url);
  }
  main();`;

const FILES = {
  "net.csv": 'source,target\n"a","b"\n',
  "net.graphml": '<graphml><graph><node id="a"/><node id="b"/><edge source="a" target="b"/></graph></graphml>',
};

test.each([
  ["esm", "service.mjs", false],
  ["cjs", "service.cjs", true],
])(
  "a service that is bundled as %s serves its API and dashboard without node_modules",
  async (format, file, minify) => {
    const cwd = folder(FILES);
    await build({
      stdin: { contents: SERVICE, resolveDir: ROOT },
      // The project's own would lead from "scel" to its sources.
      tsconfigRaw: {},
      bundle: true,
      platform: "node",
      format,
      minify,
      outfile: join(cwd, file),
      logLevel: "error",
    });
    const service = child(process.execPath, [file], { cwd });
    // A native package cannot be bundled, and the error says what to do.
    await service.next(/--external:lmdb/);
    const url = await service.next(/^http:/);
    const body = JSON.stringify({ template: '("links", ?, ?, ?)', from: { id: "depot" } });
    const answer = await fetch(new URL("api/v1/qry", url), {
      method: "POST",
      headers: { "content-type": "application/json" },
      body,
    });
    expect(await answer.json()).toMatchObject({ tuple: ["links", 1, 1, "function"] });
    const text = async (path) => (await fetch(new URL(path, url))).text();
    expect(await text("/")).toContain('src="main.js"');
    expect(await text("main.js")).toContain("WebSocket");
    expect(await text("layout-worker.js")).toContain("/* d3-force");
  },
);
