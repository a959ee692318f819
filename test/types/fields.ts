// Compiled and never run, as api.ts is.
import type { Agent } from "scel";
import {
  align,
  branch,
  broadcast,
  distanceTo,
  exchange,
  fieldAgent,
  fieldBench,
  type NValue,
  nbr,
  rep,
  sending,
  sense,
  senseDist,
  share,
  spawn,
} from "scel/field";
import { expectTypeOf } from "vitest";

interface Report {
  level: number;
  rooms: string[];
}

declare const report: Report;

const nearest = share(Infinity, (heard) => heard.zip(senseDist(), (d, w) => d + w).fold(Infinity, Math.min));
expectTypeOf(nearest).toEqualTypeOf<number>();
expectTypeOf(rep(0, (count) => count + 1)).toEqualTypeOf<number>();
expectTypeOf(nbr(report)).toEqualTypeOf<NValue<Report>>();
expectTypeOf(nbr(report).map(({ rooms }) => rooms).self).toEqualTypeOf<string[]>();
expectTypeOf(nbr(senseDist())).toEqualTypeOf<NValue<number>>();
expectTypeOf(exchange(0, (heard) => sending(heard, `${heard.self}`))).toEqualTypeOf<string>();
expectTypeOf(broadcast(nearest, report)).toEqualTypeOf<Report>();
expectTypeOf(align("east", () => report)).toEqualTypeOf<Report>();
expectTypeOf(
  branch(
    sense("wall"),
    () => report,
    () => nearest,
  ),
).toEqualTypeOf<Report | number>();
expectTypeOf(spawn(["a"], (key) => ({ result: key.length, status: "inside" })).get("a")).toEqualTypeOf<
  number | undefined
>();

const gradient = (): number => distanceTo(sense("gateway", false));
expectTypeOf(fieldAgent(gradient, { name: "distance", act: (far) => far.toFixed() })).toExtend<Agent>();
expectTypeOf(fieldBench(gradient, { devices: [{ id: "a" }], links: [] }).settle().a).toEqualTypeOf<
  number | undefined
>();

// @ts-expect-error an nvalue is not a number
distanceTo(true) + senseDist();
// @ts-expect-error nor a condition
branch(nbr(true), gradient, gradient);
// @ts-expect-error a share sends what it hears
share(0, (heard) => `${heard.self}`);
// @ts-expect-error a process has one of three statuses
spawn(["a"], () => ({ result: 1, status: "outside" }));
// @ts-expect-error a field needs a name
fieldAgent(gradient, {});
