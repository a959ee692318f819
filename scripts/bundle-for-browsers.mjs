// Bundles the dashboard and the report's player, each into a module of its package, so that it goes wherever that does.
import { readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { buildSync } from "esbuild";

const FILES = ["index.html", "icon.svg", "style.css", "main.ts", "layout-worker.ts"];

const { metafile, outputFiles } = buildSync({
  entryPoints: FILES.map((file) => `packages/admin/dashboard/${file}`),
  outdir: "dashboard",
  loader: { ".html": "copy", ".svg": "copy" },
  bundle: true,
  format: "esm",
  target: "es2022",
  metafile: true,
  write: false,
});

/**
 * A library's licence must go wherever its code does.
 *
 * @type {(name: string) => string}
 */
function licencesFor(name) {
  const inputs = Object.keys(metafile.outputs[`dashboard/${name}`]?.inputs ?? {});
  return [...new Set(inputs.flatMap((path) => /^.*node_modules\/[^/]+/.exec(path) ?? []))]
    .map((folder) => `\n/* ${basename(folder)}\n\n${readFileSync(`${folder}/LICENSE`, "utf8")}*/\n`)
    .join("");
}

const files = Object.fromEntries(
  outputFiles.map(({ path, text }) => [basename(path), text + licencesFor(basename(path))]),
);
writeFileSync("dist/packages/admin/src/routes/dashboard-files.js", `export const files = ${JSON.stringify(files)};\n`);

const [player] = buildSync({
  entryPoints: ["packages/sim/src/report/replay/player.ts"],
  bundle: true,
  minify: true,
  target: "es2022",
  write: false,
}).outputFiles;
writeFileSync(
  "dist/packages/sim/src/report/player-script.js",
  `export const script = ${JSON.stringify(player?.text)};\n`,
);
