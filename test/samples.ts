import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./processes.ts";

export const readPage = (page) => readFileSync(join(ROOT, page), "utf8");

/** The fenced blocks of a page that are in one of some languages. */
export function blocks(text, ...languages) {
  const all = [...text.matchAll(/^```(\w*)\n(.*?)^```$/gms)];
  return all.filter(([, language]) => languages.includes(language)).map(([, , code]) => code);
}

/** A page's code as files, each under the name that its first line gives in a comment. */
export function files(text) {
  const named = (code, n) => [/^(?:\/\/|#) (\S+\.\w+)\n/.exec(code)?.[1] ?? `sample-${n}.ts`, code];
  return Object.fromEntries(blocks(text, "ts", "csv").map(named));
}

/** The commands of a page's `console` blocks, each with patterns for the lines under it, in which … is any text. */
export function commands(text) {
  const pattern = (line) => new RegExp(`^${line.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&").replaceAll("…", ".*")}$`);
  return blocks(text, "console")
    .flatMap((block) => block.split(/^\$ /m).slice(1))
    .map((step) => step.trimEnd().split("\n"))
    .map(([command, ...lines]) => ({ command, prints: lines.filter((line) => line !== "…").map(pattern) }));
}

/** The anchors of a page's headings, as GitHub makes them. */
export function anchors(text) {
  const headings = text.replace(/^```.*?^```$/gms, "").match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, "")
      .replaceAll(" ", "-"),
  );
}

/** Where a page's links and pictures lead, but for other sites. */
export function links(text) {
  const prose = text.replace(/^```.*?^```$/gms, "").replace(/(`+).+?\1/g, "");
  return (prose.match(/(?<=\]\()[^)]+|(?<=\b(?:src|href)=")[^"]+/g) ?? []).filter((target) => !/^https?:/.test(target));
}
