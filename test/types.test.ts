import { expect, test } from "vitest";
import { ROOT, run, TSC } from "./processes.ts";

test("a template gives its tuple's type, and wrong values and agent arguments do not compile", async () => {
  expect(await run(process.execPath, [TSC, "--project", "test/types"], ROOT)).toMatchObject({ stdout: "", status: 0 });
});
