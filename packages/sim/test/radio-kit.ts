import { createSimulation } from "scel/sim";

export const LAYOUTS = ["one runtime", "a runtime each"];

export const at = (x, rest = {}) => ({ ...rest, attributes: { position: [x, 0], ...rest.attributes } });

/** A simulation whose components all share its own runtime, or get one each. */
export function worldIn(layout, options = {}) {
  const sim = createSimulation({ range: 10, ...options });
  const add = (id, spec = {}) => (layout === "one runtime" ? sim : sim.runtime()).component({ id, ...spec });
  const pass = (time = 0) => sim.run({ until: sim.now + time });
  return { sim, add, pass };
}

/** The numbers of the tuples `("n", number)` that arrive at a component from now on. */
export function numbersAt(component) {
  const numbers = [];
  component.watch(["n", Number]).subscribe(([, n]) => numbers.push(n));
  return numbers;
}
