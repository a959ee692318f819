import { createHash } from "node:crypto";
import { blame } from "../sampler.ts";
import type { Scenario } from "../scenario.ts";
import type { ScenarioResult } from "../scenario-run.ts";
import { formatGoal, formatNumber, formatTime, groupWaiting } from "../summary.ts";
import { drawChart } from "./chart.ts";
import { Html, html, table } from "./html.ts";
import { drawMap } from "./map.ts";
import { player } from "./player.ts";
import type { Recorder } from "./recorder.ts";
import { STYLE } from "./style.ts";

const MOST_WAITING_ROWS = 200;

function section(title: string, head: readonly string[], rows: Parameters<typeof table>[1], style = ""): Html | false {
  return rows.length > 0 && html`<section class="${style}"><h2>${title}</h2>${table(head, rows)}</section>`;
}

function mapOf(scenario: Scenario, params: object, recorder: Recorder): Html | undefined {
  try {
    return drawMap(recorder, scenario.view?.(params) ?? {});
  } catch (error) {
    return blame("the scenario's view", error);
  }
}

/** One run as a page that loads nothing from elsewhere, and reads well without its script. */
export function renderReport(title: string, scenario: Scenario, result: ScenarioResult, recorder: Recorder): string {
  const { seed, time, digest, params, metrics, samples, goals } = result;
  const script = `(${player})()`;
  const scriptHash = createHash("sha256").update(script).digest("base64");
  const waiting = groupWaiting(result.waiting);
  const waitingRows = waiting
    .slice(0, MOST_WAITING_ROWS)
    .map(({ count, agent, waitsFor, components }) => [
      formatNumber(count),
      agent,
      html`<code>${waitsFor}</code>`,
      components,
    ]);
  const shown =
    waiting.length > MOST_WAITING_ROWS ? ` (${MOST_WAITING_ROWS} of ${formatNumber(waiting.length)} rows)` : "";
  const varying = Object.keys(metrics).filter((name) =>
    samples.some((each) => !Object.is(each.metrics[name], metrics[name])),
  );
  const constantRows = Object.entries(metrics).flatMap(([name, value]) =>
    varying.includes(name) ? [] : [[name, formatNumber(value)]],
  );
  const goalRows = Object.entries(goals).map(([name, metAt]) => [name, formatGoal(metAt)]);
  const paramRows = Object.entries(params).map(([name, value]) => [
    name,
    typeof value === "object" ? JSON.stringify(value) : String(value),
  ]);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'">
<title>${title} · scel</title>
<style>${new Html(STYLE)}</style>
</head>
<body>
<header>
  <h1>${title}</h1>
  <p>${scenario.description}</p>
  <p>Seed ${seed} · ${formatTime(time)} · digest <code title="${digest}">${digest.slice(0, 16)}</code></p>
</header>
<main>
  <div>
    ${mapOf(scenario, params, recorder)}
    ${section("Goals", ["Goal", "Outcome"], goalRows)}
    ${section("Parameters", ["Name", "Value"], paramRows)}
  </div>
  <div>
    ${varying.map((name) => drawChart(name, samples, goals))}
    ${section("Constant throughout", ["Metric", "Value"], constantRows)}
  </div>
  ${section(`Still waiting at the end${shown}`, ["Count", "Agent", "Waits for", "Components"], waitingRows, "wide")}
</main>
<script>${new Html(script)}</script>
</body>
</html>
`.markup;
}
