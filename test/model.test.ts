import fc from "fast-check";
import { parsePolicy } from "scel/policy";
import { expect, test } from "vitest";
import { plainDecision, policy, policyText } from "../packages/policy/test/plain-policy.ts";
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

/** Half of the components have a random SACPL policy, and some of those a quota on top. */
class GuardedEnsemble extends PlainEnsemble {
  verdicts = { permitted: 0, refused: 0 };

  constructor(trees) {
    super();
    this.trees = trees;
  }

  guard(component, n) {
    const tree =
      n % 2 ? undefined : { combiner: n % 4 ? "p-o" : "d-o", left: this.trees[n % this.trees.length], right: MOSTLY };
    Object.assign(component, { tree, left: n % 3 ? Infinity : 6 });
    const base = tree && parsePolicy(policyText(tree));
    const limited = (left) => ({
      decide: (asked) => (left > 0 ? base.decide(asked) : "deny"),
      next: () => limited(left - 1),
    });
    return tree && (component.left === Infinity ? base : limited(component.left));
  }

  permits(action, item, subject, object, enact) {
    const asked = { action, item, subject: this.attributesOf(subject), object: this.attributesOf(object) };
    const sides = [...new Set([subject, object])].filter(({ tree }) => tree);
    const permitted = sides.every(({ tree, left }) => left > 0 && plainDecision(tree, asked) === "permit");
    if (sides.length > 0) this.verdicts[permitted ? "permitted" : "refused"]++;
    if (permitted && enact) for (const side of sides) side.left--;
    return permitted;
  }
}

const MOSTLY = {
  effect: "permit",
  target: { matcher: "not-equal", attribute: ["subject", "a"], argument: ["constant", 2] },
};

test.each([
  [4, 150],
  [90, 15],
])(
  "no sequence of actions among %i components moves or reveals a tuple against either policy",
  async (size, numRuns) => {
    const verdicts = [];
    await fc.assert(
      fc.asyncProperty(
        fc.array(policy, { minLength: 5 }),
        fc.array(operation, { minLength: 150, maxLength: 300 }),
        (trees, operations) => {
          const model = new GuardedEnsemble(trees);
          verdicts.push(model.verdicts);
          return compare(model, size, operations);
        },
      ),
      { seed: size, numRuns, endOnFailure: true },
    );
    expect(verdicts.filter(({ permitted, refused }) => permitted > 10 && refused > 10).length).toBeGreaterThan(
      numRuns / 2,
    );
  },
);
