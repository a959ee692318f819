import fc from "fast-check";
import { where } from "scel";
import { expect, test } from "vitest";
import { AttributeIndex, constraintOf, holds } from "#knowledge";

const coordinate = fc.oneof(
  fc.integer({ min: -8, max: 8 }),
  fc.double({ min: -9, max: 9, noNaN: true }),
  fc.double({ noNaN: true }),
);
const place = fc.oneof(
  { weight: 6, arbitrary: fc.array(coordinate, { minLength: 2, maxLength: 3 }) },
  fc.record({ x: coordinate, y: coordinate }, { noNullPrototype: true }),
  fc.constantFrom(undefined, "here", [1]),
);
const radius = fc.oneof(fc.integer({ min: -1, max: 9 }), fc.double({ noNaN: true }), fc.constantFrom("far", Infinity));
const FORMS = [
  (r) => where`distance(position, this.position) < ${r}`,
  (r) => where`${r} >= distance(this.position, position)`,
  (r) => where`distance(position, [0, 0]) <= ${r} || distance(position, this.position) > ${r}`,
];

test("the index by distance misses nobody and has nobody twice, as members move, come and go", () => {
  const step = fc.record({
    who: fc.nat(11),
    to: place,
    leaves: fc.boolean(),
    from: place,
    radius,
    form: fc.constantFrom(...FORMS),
  });
  fc.assert(
    fc.property(fc.array(step, { minLength: 20, maxLength: 60 }), (steps) => {
      const index = new AttributeIndex();
      const members = Array.from({ length: 12 }, () => ({ values: {} }));
      for (const { who, to, leaves, from, radius, form } of steps) {
        const member = members[who];
        const previous = member.values.position;
        member.values.position = to;
        index.changed(member, "position", previous);
        if (!index.members.has(member)) index.add(member);
        else if (leaves) index.remove(member);
        const [predicate, subject] = [form(radius), { position: from }];
        const selected = (among) =>
          among
            .filter(({ values }) => holds(predicate, subject, values))
            .map((each) => members.indexOf(each))
            .sort();
        expect(selected([...index.candidates(constraintOf(predicate, subject)).members()])).toEqual(
          selected([...index.members]),
        );
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("among 100,000, it looks at few more than it finds", () => {
  const index = new AttributeIndex();
  for (let n = 0; n < 100_000; n++) index.add({ values: { position: [n % 316, Math.floor(n / 316)] } });
  for (const r of [1.5, 3, 7.9, 30]) {
    const candidates = index.candidates(constraintOf(FORMS[0](r), { position: [150.5, 150.5] }));
    expect([...candidates.members()].length).toBeLessThan(10 * Math.PI * r * r);
  }
});
