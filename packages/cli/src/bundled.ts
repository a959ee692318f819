import { existsSync, readdirSync } from "node:fs";

const FOLDER = new URL("../../../scenarios/", import.meta.url);

/** The scenarios that ship with the package, by name: the folders that have an index. */
export const BUNDLED: ReadonlyMap<string, URL> = new Map(
  readdirSync(FOLDER)
    .sort()
    .map((name): [string, URL] => [name, new URL(`${name}/index.js`, FOLDER)])
    .filter(([, url]) => existsSync(url)),
);
