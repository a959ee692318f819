import fc from "fast-check";
import { expect, test } from "vitest";
import { HashTable } from "../src/space/hash-table.ts";

/** Many share their low bits, at both ends of the table, so that runs form and wrap around. */
const hash = fc.tuple(fc.nat(40), fc.constantFrom(0, 1, 2, 1022, 1023)).map(([high, low]) => high * 2 ** 24 + low);

test("the hash table holds what a Map holds, as it grows and shrinks", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.boolean(), hash), { minLength: 50, maxLength: 300 }), (steps) => {
      const [table, map] = [new HashTable(), new Map()];
      const emptying = steps.map(([, key]) => [false, key]);
      for (const [adds, key] of [...steps, ...emptying]) {
        const item = { key };
        for (const each of [table, map]) adds ? each.set(key, item) : each.delete(key);
        expect(table.size).toBe(map.size);
        expect(steps.every(([, each]) => table.get(each) === map.get(each))).toBe(true);
      }
    }),
    { seed: 1, numRuns: 50 },
  );
});
