/** Groups in two flat arrays: a group's items stand from its start up to the next group's. */
export interface Groups {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

/** A counting sort. `homes` has the group of each item, from 0 up to `count`, and `itemAt` the item itself. */
export function grouped(count: number, homes: readonly number[], itemAt: (index: number) => number): Groups {
  const starts = new Int32Array(count + 1);
  const items = new Int32Array(homes.length);
  for (const home of homes) starts[home] = (starts[home] ?? 0) + 1;
  for (let home = 1; home <= count; home++) starts[home] = (starts[home] ?? 0) + (starts[home - 1] ?? 0);
  // Each group is filled from its end, which leaves its start behind.
  homes.forEach((home, index) => {
    starts[home] = (starts[home] ?? 0) - 1;
    items[starts[home]] = itemAt(index);
  });
  return { starts, items };
}
