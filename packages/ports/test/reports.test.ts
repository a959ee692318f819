import { expect, test } from "vitest";
import { Reports } from "../src/transports/reports.ts";

function reporting() {
  const [clock, errors] = [{ time: 0, now: () => clock.time }, []];
  const reports = new Reports(clock, ({ message }) => errors.push(message));
  return { clock, reports, told: () => Promise.resolve().then(() => errors.splice(0)) };
}

test("a flood gives ten reports a minute, and does not silence other trouble", async () => {
  const { clock, reports, told } = reporting();
  for (let minute = 0; minute < 3; minute++) {
    clock.time = minute * 60_000;
    for (let n = 0; n < 1000; n++) reports.unproved("here", `r${n}`, undefined, "no secret");
    const messages = await told();
    expect(messages).toHaveLength(10);
    expect(messages[0]).toContain(`itself r${10 * minute} `);
    expect(messages[9]).toContain("more of these are held back");
  }
  reports.refused("here", "no");
  expect(await told()).toEqual(["here: no"]);
});

test("only the latest reports are remembered", async () => {
  const { clock, reports, told } = reporting();
  const tell = (n) => {
    clock.time += 60_000;
    reports.refused("here", `r${n}`);
  };
  for (let n = 0; n < 300; n++) tell(n);
  await told();
  for (const n of [299, 0]) tell(n);
  expect(await told()).toEqual(["here: r0"]);
});

test("failures that take turns are each told once, and again after the address has worked", async () => {
  const { reports, told } = reporting();
  for (const reason of ["a", "b", "connect ECONNREFUSED", "a", "b"]) reports.failed("there", reason);
  reports.recovered("there");
  reports.failed("there", "a");
  expect(await told()).toEqual(["there: a", "there: b", "there: a"]);
});
