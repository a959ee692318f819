import { expect, test } from "vitest";
import { reachFrom } from "../packages/cli/src/topology-flags.ts";
import { folder, scel } from "./processes.ts";

const MOTES = "id;x;y;room\na;0;0;hall\nb;1,125;0;hall\nc;2,250;0;lab\nd;9;9;lab\n";
const CENSUS = `import { scenario } from "scel/sim";
export default scenario({
  until: 0,
  world: () => ({ topology: "random:5", range: 2 }),
  setup: ({ topology }) => ({ links: () => topology.links.length }),
});`;

test("scel topology names the flag that settles a file, and with it gives the figures", async () => {
  const cwd = folder({ "motes.csv": MOTES });
  const refused = await scel(["topology", "motes.csv", "--range", "2"], cwd);
  expect(refused.status).toBe(2);
  expect(refused.stderr).toMatch(
    /^error: motes.csv:3:3: "1,125" may be .* --decimal comma\n {2}b;1,125;0;hall\n {4}\^/,
  );
  const { stdout } = await scel(["topology", "motes.csv", "--range", "2", "--decimal", "comma", "--json"], cwd);
  expect(JSON.parse(stdout)).toMatchObject({ nodes: 4, links: 2, components: 2, diameter: 2, attributes: ["room"] });
});

test("scel topology reads standard input, and says what the diameter of a parted graph means", async () => {
  const { stdout } = await scel(["topology", "-", "--no-header"], folder(), "from to\n1 2\n2 3\n");
  expect(stdout).toMatch(/nodes +5\n.*links +3\n.*components +2;.*\n.*diameter +2 hops within a component/);
});

test("scel sim reads a file with the same flags, at the range of the scenario's world", async () => {
  const cwd = folder({ "motes.csv": MOTES, "census.ts": CENSUS });
  const { stdout } = await scel(["sim", "census.ts", "--topology", "motes.csv", "--decimal", "comma", "--json"], cwd);
  expect(JSON.parse(stdout).metrics).toEqual({ links: 2 });
  const missing = await scel(["sim", "census.ts", "--topology", "gone.csv"], cwd);
  expect(missing).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^error: cannot read the topology gone.csv/),
  });
});

test("the flags become plain options, without those that were not given", () => {
  expect(reachFrom({})).toStrictEqual({});
  expect(reachFrom({ topology: "line:3", range: "2" })).toStrictEqual({ topology: "line:3", range: 2 });
  expect(structuredClone(reachFrom({ topology: "t.csv", skip: "2", maxNodes: "2e6" }))).toEqual({
    topology: { spec: "t.csv", skip: 2, limits: { topologyNodes: 2_000_000 } },
  });
  expect(() => reachFrom({ separator: ";" })).toThrow("need --topology");
  expect(() => reachFrom({ topology: "t.csv", maxLinks: "0" })).toThrow("--max-links must be from 1");
});
