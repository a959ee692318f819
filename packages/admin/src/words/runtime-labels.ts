/** A runtime's id, and its name if it has one. */
export interface Named {
  readonly id: string;
  readonly name?: string | undefined;
}

/**
 * A different label for each runtime, by its id: its name, or without one its id. A name that could be taken for
 * another's label is followed by the id, as in `worker (k3J9)`.
 */
export function labelRuntimes(runtimes: readonly Named[]): Map<string, string> {
  const names = new Map(runtimes.map(({ id, name = id }) => [id, name]));
  const bearers = new Map<string, number>();
  for (const name of names.values()) bearers.set(name, (bearers.get(name) ?? 0) + 1);
  const isClear = (name: string): boolean => {
    const suffix = / \(([\w-]+)\)$/.exec(name)?.[1];
    return bearers.get(name) === 1 && (suffix === undefined || !names.has(suffix));
  };
  return new Map(Array.from(names, ([id, name]) => [id, name === id || isClear(name) ? name : `${name} (${id})`]));
}
