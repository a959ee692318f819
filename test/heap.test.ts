import { expect, test } from "vitest";
import { ROOT, run } from "./processes.ts";

const program = (loop) => `
  import { agent } from "scel";
  import { createSimulation } from "scel/sim";
  const sim = createSimulation();
  sim.component({ id: "a", agents: [agent("a", async (self) => { ${loop} })()] });
  console.log(await sim.run({ until: 1000 }).then(() => "ended", (error) => error.cause.name + ": " + error.cause.message));`;

const inSmallHeap = (loop) =>
  run(process.execPath, ["--max-old-space-size=192", "--input-type=module", "--eval", program(loop)], ROOT);

test.each([
  ["small tuples", "[n, { x: self.random() }]"],
  ["large ones", "[Array.from({ length: 20000 }, () => n)]"],
  ["bytes", "[new Uint8Array(100000)]"],
])("an agent that puts %s and never waits gets an error before the heap is full", async (_name, tuple) => {
  const { status, stdout } = await inSmallHeap(`for (let n = 0; ; n++) await self.put(${tuple});`);
  expect(stdout).toMatch(/^LimitError: agents have nearly filled the heap .* needs a self\.sleep/);
  expect(status).toBe(0);
});

test("so does one that does not even await its puts", async () => {
  expect((await inSmallHeap("for (let n = 0; ; n++) self.put([n]);")).stdout).toMatch(
    /^LimitError: agents have nearly/,
  );
});

test("an agent that makes much garbage in one instant goes on", async () => {
  const loop =
    "for (let n = 0; n < 3000; n++) { await self.put([Array(20000).fill(n)]); if (n > 400) await self.get([Array]); }";
  expect((await inSmallHeap(loop)).stdout).toBe("ended\n");
});
