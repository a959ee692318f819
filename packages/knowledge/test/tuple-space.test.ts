import fc from "fast-check";
import { Any } from "scel";
import { matches, TupleSpace } from "scel/knowledge";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "#base";
import { PatternIndex, toPattern } from "#knowledge";

const field = fc.constantFrom("a", "b", 1, 2, 1.5, [1], { k: 1 }, null);
const tuple = fc.array(field, { minLength: 1, maxLength: 3 });
const template = fc.array(fc.oneof(field, fc.constantFrom(Any, Number, String, Array)), { minLength: 1, maxLength: 3 });
const pattern = (fields) => toPattern(fields, DEFAULT_LIMITS);

test("the indexed space finds what a plain list finds, through reservations and releases", () => {
  const step = fc.tuple(
    fc.constantFrom("add", "add", "add", "reserve", "reserve", "release", "commit"),
    tuple,
    template,
    fc.nat(),
  );
  fc.assert(
    fc.property(fc.array(step, { minLength: 100, maxLength: 400 }), (steps) => {
      const space = new TupleSpace();
      let list = [];
      const reserved = [];
      for (const [age, [operation, fields, wanted, n]] of steps.entries()) {
        if (operation === "add") {
          list.push({ tuple: fields, age, returns: 0 });
          space.add(list.at(-1));
        } else if (operation === "reserve" && list.length > 0) {
          reserved.push(...list.splice(n % list.length, 1));
          expect([space.reserve(reserved.at(-1)), space.reserve(reserved.at(-1))]).toEqual([true, false]);
        } else if (operation !== "reserve" && reserved.length > 0) {
          const [item] = reserved.splice(n % reserved.length, 1);
          space[operation](item);
          if (operation === "release") list = [...list, item].sort((a, b) => a.age - b.age);
        }
        const accept = (item) => item.age % 3 !== n % 4;
        expect(space.find(pattern(wanted), accept)).toBe(
          list.find((item) => matches(wanted, item.tuple) && accept(item)),
        );
      }
      expect(space.all()).toEqual(list);
    }),
    { seed: 6, numRuns: 100 },
  );
});

test("the index of templates finds what a plain list finds", () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(2), template, tuple, fc.nat(300)), { minLength: 100, maxLength: 300 }),
      (steps) => {
        const index = new PatternIndex();
        const list = [];
        for (const [age, [operation, wanted, fields, n]] of steps.entries()) {
          if (operation > 0) {
            list.push({ age, wanted, pattern: pattern(wanted) });
            index.add(list.at(-1));
          } else if (list.length > 0) index.remove(list.splice(n % list.length, 1)[0]);
          expect(index.next(fields, n - 150)).toBe(
            list.find((item) => item.age > n - 150 && matches(item.wanted, fields)),
          );
        }
      },
    ),
    { seed: 7, numRuns: 100 },
  );
});

test.each([
  ["the last field", [Any, Any, 777]],
  ["two fields that are each common", ["even", "odd", Number]],
  ["only a hole's kind", [Any, Any, String]],
])("a look-up by %s touches only what it finds", (_name, wanted) => {
  const space = new TupleSpace();
  let touched = new Set();
  const add = (age, fields) =>
    space.add({
      age,
      get tuple() {
        touched.add(age);
        return fields;
      },
    });
  for (let n = 0; n < 2000; n++) add(n, n % 2 ? ["odd", "odd", n] : ["even", "even", n]);
  add(2000, ["even", "odd", 0.5]);
  add(2001, ["odd", "odd", "text"]);
  space.find(pattern(wanted));
  touched = new Set();
  expect(touched.has(space.find(pattern(wanted)).age)).toBe(true);
  expect(touched.size).toBe(1);
});

test.each([64, 65, 255])(
  "look-ups that go round %i shapes of template build few indexes, and find the oldest",
  (shapes) => {
    const space = new TupleSpace();
    const digitsOf = (n) => Array.from({ length: 8 }, (_, place) => Math.floor(n / 3 ** place) % 3);
    const all = Array.from({ length: 3 ** 8 }, (_, age) => digitsOf(age));
    let touches = 0;
    for (const [age, fields] of all.entries()) {
      space.add({
        age,
        get tuple() {
          touches++;
          return fields;
        },
      });
    }
    const round = (seed) => {
      for (let mask = 1; mask <= shapes; mask++) {
        const wanted = all[(seed * 977 + mask * 131) % all.length].map((digit, place) =>
          (mask >> place) & 1 ? digit : Any,
        );
        const oldest = wanted.reduce((age, digit, place) => age + (digit === Any ? 0 : digit * 3 ** place), 0);
        expect(space.find(pattern(wanted)).age).toBe(oldest);
      }
    };
    round(0);
    touches = 0;
    for (let seed = 1; seed <= 5; seed++) round(seed);
    expect(touches / (5 * shapes)).toBeLessThan(all.length / 50);
  },
);
