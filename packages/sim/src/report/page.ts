import { createHash } from "node:crypto";
import { type Conditions, conditionRows } from "../scenario-world.ts";
import { formatParam } from "../summary.ts";
import { Html, html, type Part, table } from "./html.ts";
import { STYLE } from "./style.ts";

interface Page {
  readonly title: string;
  /** Under the title. */
  readonly lines: readonly Part[];
  readonly main: Html;
  readonly script?: string;
}

/** A table under a heading, or nothing if it has no rows. */
export function section(title: string, head: readonly string[], rows: Parameters<typeof table>[1], style = ""): Part {
  return rows.length > 0 && html`<section class="${style}"><h2>${title}</h2>${table(head, rows)}</section>`;
}

export function parameters(params: object): Part {
  const rows = Object.entries(params).map(([name, value]) => [name, formatParam(value)]);
  return section("Parameters", ["Name", "Value"], rows);
}

export function world(conditions: Partial<Conditions>): Part {
  return section("World", ["Name", "Value"], conditionRows(conditions));
}

/** A page that loads nothing from elsewhere, and runs no script but its own. */
export function page({ title, lines, main, script }: Page): string {
  const allowed = script && `; script-src 'sha256-${createHash("sha256").update(script).digest("base64")}'`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'${allowed}">
<title>${title} · scel</title>
<style>${new Html(STYLE)}</style>
</head>
<body>
<header>
  <h1>${title}</h1>
  ${lines.map((line) => line && html`<p>${line}</p>`)}
</header>
<main>
  ${main}
</main>
${script && html`<script>${new Html(script)}</script>`}
</body>
</html>
`.markup;
}
