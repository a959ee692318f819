// Bundles the dashboard's browser code into dist/, where the admin API serves it from.
import { appendFileSync, readFileSync } from "node:fs";
import { buildSync } from "esbuild";

const FILES = ["index.html", "icon.svg", "style.css", "main.ts", "layout-worker.ts"];

const { metafile } = buildSync({
  entryPoints: FILES.map((file) => `packages/admin/dashboard/${file}`),
  outdir: "dist/packages/admin/dashboard",
  loader: { ".html": "copy", ".svg": "copy" },
  bundle: true,
  format: "esm",
  target: "es2022",
  metafile: true,
});

// A library's licence must go wherever its code does.
for (const [output, { inputs }] of Object.entries(metafile.outputs)) {
  const libraries = new Set(Object.keys(inputs).flatMap((path) => /^.*node_modules\/[^/]+/.exec(path) ?? []));
  for (const folder of libraries)
    appendFileSync(output, `\n/* ${folder.split("/").at(-1)}\n\n${readFileSync(`${folder}/LICENSE`, "utf8")}*/\n`);
}
