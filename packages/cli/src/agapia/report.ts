import { basename } from "node:path";
import type { Program, Variables } from "scel/agapia";
import { COLORS, Html, html, page, section } from "#sim";
import { flatten, type Sheet, type Tile } from "./sheet.ts";

interface Run {
  readonly file: string;
  readonly program: Program;
  readonly sheet: Sheet;
  readonly facts: readonly string[];
  readonly borders: { readonly [side: string]: readonly Variables[] | undefined };
}

const MOST_ROWS = 100;

const STYLE = new Html(`<style>
body { max-width: 1600px }
main { grid-template-columns: repeat(auto-fit, minmax(min(max(440px, 40%), 100%), 1fr)) }
.scenario figcaption { margin-bottom: 12px; color: var(--faint) }
.window { max-height: 80vh; overflow: auto }
.sheet { display: grid; grid-auto-columns: max-content; width: max-content; margin: 0 auto; padding-right: 6px; font: 12px/1.35 ui-monospace, monospace }
.process { position: sticky; top: 0; z-index: 1; grid-row: 1; padding: 2px 8px 6px; background: var(--card); color: var(--faint); font: 12px system-ui, sans-serif; text-align: center }
.cell { display: grid; place-items: center; min-width: 72px; min-height: 48px; padding: 6px 12px; border: 1.5px solid var(--tint); border-radius: 8px; background: color-mix(in srgb, var(--tint) 14%, var(--card)); font: 600 14px system-ui, sans-serif }
.edge { position: relative; display: grid; align-content: center }
.edge span { max-width: 34ch; overflow: hidden; color: var(--faint); text-overflow: ellipsis; white-space: nowrap }
.edge .changed { color: var(--ink); font-weight: 600 }
.edge::after { content: ""; position: absolute; border: 4px solid transparent }
.temporal { align-self: end; margin: 2px 0 14px; padding: 0 14px 3px 8px; border-bottom: 1.5px solid var(--faint) }
.temporal::after { right: -4px; bottom: -5px; border-left: 8px solid var(--faint) }
.spatial { min-height: 32px; margin-left: 14px; padding: 5px 4px 7px 8px; border-left: 1.5px solid var(--faint) }
.spatial::after { left: -5px; bottom: -4px; border-top: 8px solid var(--faint) }
.flag { padding: 1px 8px; border-radius: 10px; background: #e69f0040; color: var(--ink); font-size: 13px; white-space: nowrap }
.flag.ok { background: #009e7338 }
.flag.err { background: #d55e0050 }
ol { margin: 0; font: 12px/1.5 ui-monospace, monospace }
li { min-height: 1.5em; white-space: pre-wrap; overflow-wrap: anywhere }
li::marker { content: counter(list-item) "  "; color: var(--faint) }
</style>`);

const flagOf = (flag: string): Html => html`<span class="flag ${flag}">${flag}</span>`;

function drawTile(tile: Tile, modules: readonly string[]): Html {
  const place = `grid-area: ${tile.y + 2} / ${tile.x + 1}`;
  if (tile.kind !== "cell") {
    const entries = tile.entries.map(
      ({ text, changed }) => html`<span class="${changed && "changed"}" title="${text}">${text}</span>`,
    );
    return html`<div class="edge ${tile.kind}" style="${place}">${entries}</div>`;
  }
  const { module, process, transaction } = tile.cell;
  const tint = COLORS[modules.indexOf(module) % COLORS.length];
  return html`<div class="cell" style="${place}; --tint: ${tint}" title="process ${process}, transaction ${transaction}">${module}</div>`;
}

function drawSheet({ tiles, processes }: Sheet): Html {
  const modules = [...new Set(tiles.flatMap((tile) => (tile.kind === "cell" ? [tile.cell.module] : [])))];
  const heads = processes.map(
    (process, i) => html`<div class="process" style="grid-column: ${2 * i + 2}">process ${process}</div>`,
  );
  return html`<figure class="scenario wide">
  <h2>Scenario</h2>
  <figcaption>Time runs down. Spatial data stays in its process, and temporal data passes to the east; after a <code>$</code> it comes back in from the west. What a cell changed is bold.</figcaption>
  <div class="window"><div class="sheet"><div class="process" style="grid-column: 1 / span ${2 * processes.length + 1}"></div>${heads}${tiles.map((tile) => drawTile(tile, modules))}</div></div>
</figure>`;
}

function listRecords(records: readonly Variables[] = []): Html {
  const lines = records.slice(0, MOST_ROWS).map((record) =>
    flatten(record)
      .map((pair) => pair.join("="))
      .join(", "),
  );
  if (records.length > MOST_ROWS) lines.push(`and ${records.length - MOST_ROWS} more`);
  return html`${(lines.length === 0 ? ["nil"] : lines).map((line) => html`<code>${line}</code><br>`)}`;
}

/** One run as a page without a script. */
export function renderReport({ file, program, sheet, facts, borders }: Run): string {
  const borderRows = Object.entries(borders).map(([side, records]) => [side, listRecords(records)]);
  const definitionRows = program
    .definitions()
    .slice(-MOST_ROWS)
    .map(({ name, flag, type }) => [name, flagOf(flag), html`<code>${type}</code>`]);
  const findingRows = program.findings
    .slice(0, MOST_ROWS)
    .map(({ line, column, flag, message, borders = {} }) => [
      `${line}:${column}`,
      flagOf(flag),
      html`${message}${Object.entries(borders).map(([side, type]) => html`<br><small>${side}</small> <code>${type}</code>`)}`,
    ]);
  const lines = String(program)
    .trimEnd()
    .split(/\r\n?|\n/);
  return page({
    title: basename(file),
    lines: [html`${program.name} ${flagOf(program.flag)} <code>${program.type}</code>`, facts.join(" · ")],
    main: html`${STYLE}
  ${sheet.tiles.length > 0 && drawSheet(sheet)}
  <div>
    ${section("Borders", ["Side", "Data"], borderRows)}
    ${section("Findings", ["Place", "Flag", "Reason"], findingRows)}
    ${section("Definitions", ["Name", "Flag", "Type"], definitionRows)}
  </div>
  <section><h2>Program</h2><ol>${lines.map((line) => html`<li>${line}</li>`)}</ol></section>`,
  });
}
