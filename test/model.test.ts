import fc from "fast-check";
import { test } from "vitest";
import { compare, operation } from "./model.ts";
import { PlainEnsemble } from "./plain-ensemble.ts";

// The sizes fall on either side of the points at which the runtime turns to its indexes.
test.each([
  [3, 150],
  [24, 60],
  [90, 20],
])("random actions among %i components give what a plain list and a plain scan give", async (size, numRuns) => {
  await fc.assert(
    fc.asyncProperty(fc.array(operation, { minLength: 150, maxLength: 300 }), (operations) =>
      compare(new PlainEnsemble(), size, operations),
    ),
    { seed: size, numRuns, endOnFailure: true },
  );
});
