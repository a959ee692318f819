/** The scenarios that ship with the package, by name. */
export const BUNDLED: ReadonlyMap<string, URL> = new Map(
  ["swarm", "jobs", "philosophers"].map((name) => [
    name,
    new URL(`../../../scenarios/${name}/index.js`, import.meta.url),
  ]),
);
