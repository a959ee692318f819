import { readFileSync } from "node:fs";
import { createRuntime } from "scel";
import { parseProgram, type Scenario } from "scel/agapia";
import { cpuSeconds, ensure, type Finding, median, ratio, ratioOf } from "./measure.ts";

const [FEW, MANY] = [100_000, 1_000_000];
const ROUNDS = 3;
const WIDTH = 1000;

const COLUMN = parseProgram(`
  Tick = module{listen nil}{read x}{ y = x; x--; }{speak y}{write x}
  Main = while_t(x > 0){ Tick }`);

const ROUNDS_OF_A_RING = parseProgram(`
  Join = module{listen i, left}{read nil}{ }{speak i, left}{write sum}
  Turn = module{listen i, left}{read sum}{ sum += random(9); left--; }{speak i, left}{write sum}
  Main = for_s(i = 0; i < ${WIDTH}; i++){ Join } $ while_st(left > 0){ for_s(i = 0; i < ${WIDTH}; i++){ Turn } }`);

/** Each runs so many cells, and keeps them all. */
const SHAPES: { readonly [name: string]: (cells: number) => Promise<Scenario> } = {
  "one long column": (cells) => COLUMN.run({ north: [{ x: cells }] }),
  "one wide row": (cells) => COLUMN.dual().run({ west: [{ x: cells }] }),
  "a ring of 1,000": (cells) => ROUNDS_OF_A_RING.run({ west: [{ i: 0, left: cells - WIDTH }] }),
};

/** Cells per CPU second, over a million cells in runs of this size. */
async function rateOf(run: (cells: number) => Promise<Scenario>, cells: number): Promise<number> {
  const start = cpuSeconds();
  for (let done = 0; done < MANY; done += cells) ensure((await run(cells)).cells.length === cells, `${cells} cells`);
  return MANY / (cpuSeconds() - start);
}

async function growth(name: string, run: (cells: number) => Promise<Scenario>): Promise<Finding> {
  const few: number[] = [];
  const many: number[] = [];
  await run(FEW);
  for (let round = 0; round < ROUNDS; round++) {
    few.push(await rateOf(run, FEW));
    many.push(await rateOf(run, MANY));
  }
  return ratioOf(`cells in ${name}, a million against 100,000`, median(many), median(few), 0.67);
}

async function onComponents(): Promise<Finding> {
  const program = parseProgram(
    readFileSync(new URL("../scenarios/perfect/perfect.agapia", import.meta.url), "utf8").replace("delay(10);", ""),
  );
  const runtime = await createRuntime();
  const conductor = runtime.component({ id: "conductor" });
  const options = { north: [{ limit: 30 }] };
  const repeated = (run: () => Promise<Scenario>) => async (count: number) => {
    for (let done = 0; done < count; done++)
      ensure(JSON.stringify((await run()).south) === '[{"found":[6,28]}]', "6 and 28");
  };
  const finding = await ratio(
    "searches for perfect numbers to 30, on components against directly",
    repeated(() => program.runOn(conductor, options)),
    repeated(() => program.run(options)),
  );
  await runtime.close();
  return finding;
}

export async function* agapia(): AsyncIterable<Finding> {
  for (const [name, run] of Object.entries(SHAPES)) yield growth(name, run);
  yield onComponents();
}
