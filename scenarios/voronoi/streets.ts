import type { Point } from "scel";

export const BLOCK = 80;

/** A walk through a square of city blocks. The first point lies on a street, and each later one is the next corner. */
export function* stroll(blocks: number, random: () => number): Generator<Point, never> {
  const corner = (): number => Math.floor((blocks + 1) * random());
  let [x, y] = [corner(), corner()];
  for (let first = true; ; first = false) {
    const [toX, toY] = [corner(), corner()];
    while (x !== toX || y !== toY) {
      const eastWest = y === toY || (x !== toX && random() < 0.5);
      const [stepX, stepY] = eastWest ? [Math.sign(toX - x), 0] : [0, Math.sign(toY - y)];
      const part = random();
      if (first) yield [(x + part * stepX) * BLOCK, (y + part * stepY) * BLOCK];
      first = false;
      [x, y] = [x + stepX, y + stepY];
      yield [x * BLOCK, y * BLOCK];
    }
  }
}
