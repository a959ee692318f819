import fc from "fast-check";
import { module } from "./fixtures.ts";

/** The records that may cross each kind of border: as declared, as input, and with code that fills them. */
const RECORDS = {
  temporal: [
    { name: "a", declared: "a:tn", sample: { a: 2 }, code: "a = (seen + random(9)) % 7;" },
    { name: "b", declared: "b:tn, p:tb", sample: { b: 1, p: true }, code: "b = seen % 5; p = random(true, false);" },
  ],
  spatial: [
    { name: "x", declared: "x:sn", sample: { x: 3 }, code: "x = (seen + random(9)) % 7;" },
    { name: "y", declared: "y:sn, q[]", sample: { y: 1, q: [4] }, code: "y = seen % 5; q[random(2)] = seen;" },
  ],
};

/** Builds a program that mostly has the borders it is asked for. Its choices come from a list, which can shrink. */
class Builder {
  constructor(choices) {
    this.choices = choices.values();
  }

  pick(count) {
    return (this.choices.next().value ?? 0) % count;
  }

  border(axis) {
    return Array.from({ length: this.pick(3) }, () => RECORDS[axis][this.pick(2)]);
  }

  /** Now and then, one side of a seam is not what the other expects. */
  blurred(axis, border) {
    return this.pick(25) === 24 ? this.border(axis) : border;
  }

  split(border) {
    const at = this.pick(border.length + 1);
    return [border.slice(0, at), border.slice(at)];
  }

  condition(records) {
    const name = records[this.pick(records.length + 1)]?.name;
    return name === undefined ? "random(2) > 0" : `${name} + random(6) > 5`;
  }

  module(west, north, east, south) {
    const seen = [west, north].map((record) => record?.name ?? "1").join(" + ");
    const sides = { listen: west?.declared, read: north?.declared, speak: east?.declared, write: south?.declared };
    return module(sides, `seen = ${seen}; ${east?.code ?? ""} ${south?.code ?? ""} delay(random(50));`);
  }

  /** Any borders at all: a column of modules for the temporal ones, beside a row for the spatial ones. */
  plain(w, n, e, s) {
    if ([w, n, e, s].every(({ length }) => length <= 1)) return this.module(w[0], n[0], e[0], s[0]);
    const line = (from, to, operator, make) =>
      Array.from({ length: Math.max(from.length, to.length, 1) }, (_, i) => make(from[i], to[i])).join(operator);
    const column = (from, to) => line(from, to, " % ", (a, b) => this.module(a, undefined, b, undefined));
    const row = line(n, s, " # ", (a, b) => this.module(undefined, a, undefined, b));
    return `((${column(w, [])}) # (${row}) # (${column([], e)}))`;
  }

  program(w, n, e, s, depth) {
    const inner = (...sides) => this.program(...sides, depth - 1);
    const [t, u] = [this.border("temporal"), this.border("spatial")];
    const [t2, u2] = [this.blurred("temporal", t), this.blurred("spatial", u)];
    const [[w1, w2], [n1, n2], [e1, e2], [s1, s2]] = [w, n, e, s].map((border) => this.split(border));
    const stray = this.pick(4) === 3;
    switch (depth === 0 ? 0 : this.pick(10)) {
      case 1:
        return `(${inner(w1, n, e1, u)} % ${inner(w2, u2, e2, s)})`;
      case 2:
        return `(${inner(w, n1, t, s1)} # ${inner(t2, n2, e, s2)})`;
      case 3:
        return `(${inner(w, n, t, u)} $ ${inner(t2, u2, e, s)})`;
      case 4:
        return `if(${this.condition([...w, ...n])}){ ${inner(w, n, e, s)} }else{ ${inner(w, n, stray ? t : e, s)} }`;
      case 5:
        return `(while_t(${this.condition(n)}){ ${inner([], n, stray ? t : [], n)} } % ${inner(w, n, e, s)})`;
      case 6:
        return `(while_s(${this.condition(w)}){ ${inner(w, [], w, stray ? u : [])} } # ${inner(w, n, e, s)})`;
      case 7:
        return `(while_st(${this.condition([...w, ...n])}){ ${inner(w, n, w, n)} } $ ${inner(w, n, e, s)})`;
      case 8:
        return `(if(${this.condition([...w, ...n])}){ ${inner(w, n, w, n)} } $ nil $ ${inner(w, n, e, s)})`;
      case 9: {
        const counter = n[0]?.name;
        const loop = counter ? `for_t(${counter} = 0; random(2) > 0; ${counter}++){ ${inner([], n, [], n)} }` : "nil";
        return `(${loop} % ${inner(w, n, e, s)})`;
      }
      default:
        return this.plain(w, n, e, s);
    }
  }
}

/** A program's text, and options to run it with. */
export const cases = fc.array(fc.nat(999), { minLength: 400, maxLength: 400 }).map((choices) => {
  const builder = new Builder(choices);
  const [w, n, e, s] = ["temporal", "spatial", "temporal", "spatial"].map((axis) => builder.border(axis));
  const [west, north] = [w, n].map((border) => border.map(({ sample }) => sample));
  return {
    text: `Main = ${builder.program(w, n, e, s, 3)}`,
    options: { west, north, seed: choices[0], maxCells: 500 },
  };
});

/** A run's scenario, or the kind of its failure. */
export const outcomeOf = (run) => run.catch((error) => ({ fault: error.fault ?? error.name }));
