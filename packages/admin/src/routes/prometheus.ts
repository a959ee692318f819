import { printable } from "#base";

export const PROMETHEUS_TYPE = "text/plain; version=0.0.4";

/** The readings under one name. By convention, the name of a counter ends in `_total`. */
export interface Family {
  readonly name: string;
  readonly help: string;
  readonly readings: readonly { readonly labels?: Readonly<Record<string, string>>; readonly value: number }[];
}

/** The format has an escape for a line feed, and none for other control characters, so those are spelt out. */
function escapeLabel(text: string): string {
  return text
    .split("\n")
    .map((line) => printable(line).replace(/[\\"]/g, "\\$&"))
    .join("\\n");
}

function formatLabels(labels: Readonly<Record<string, string>>): string {
  const pairs = Object.entries(labels).map(([name, text]) => `${name}="${escapeLabel(text)}"`);
  return pairs.length === 0 ? "" : `{${pairs.join(",")}}`;
}

const formatReading = (value: number): string =>
  String(value)
    .replace(/^Infinity/, "+Inf")
    .replace("Infinity", "Inf");

/** Prometheus's text format. Users' names go only into labels' values, which can hold any text. */
export function toPrometheus(families: readonly Family[]): string {
  return families
    .filter(({ readings }) => readings.length > 0)
    .flatMap(({ name, help, readings }) => [
      `# HELP ${name} ${help}\n`,
      `# TYPE ${name} ${name.endsWith("_total") ? "counter" : "gauge"}\n`,
      ...readings.map(({ labels = {}, value }) => `${name}${formatLabels(labels)} ${formatReading(value)}\n`),
    ])
    .join("");
}
