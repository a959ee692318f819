import type { Census, Frame, Reading } from "../../src/scene/messages.ts";
import type { Status } from "../../src/simulation/status.ts";
import { fill, make, part } from "../dom.ts";
import { formatNumber, formatSeconds } from "../text.ts";
import { Plot } from "./plot.ts";

const MOST_CENSUSES = 600;

function showCensus(census: Census): void {
  const tiles = Object.entries(census).map(([name, count]) =>
    make("div", "", make("dt", "", name), make("dd", "", formatNumber(count))),
  );
  fill(part("census", HTMLElement), tiles);
}

function showGoals({ goals = {}, broken }: Partial<Status>): void {
  const rows = Object.entries(goals).map(([name, metAt]) =>
    make(
      "li",
      metAt === null ? "" : "met",
      make("span", "", `Goal: ${name}`),
      make("span", "", metAt === null ? "not yet" : `met at ${formatSeconds(metAt)}`),
    ),
  );
  if (broken !== undefined) {
    const outcome = make("span", "", `broke at ${formatSeconds(broken.time)}`);
    rows.unshift(make("li", "broken", make("span", "", `Invariant: ${broken.invariant}`), outcome));
  }
  fill(part("goals", HTMLElement), rows);
}

/** Counts, goals and plots. The plots are of a scenario's metrics, or where there are none, of the counts. */
export class Overview {
  readonly #plots = new Map<string, Plot>();
  #readings: Reading[] = [];
  #shownAt: number | undefined;

  apply({ stage, time, census, simulation, readings }: Frame): void {
    if (census !== undefined) showCensus(census);
    showGoals(simulation ?? {});
    const measured = simulation !== undefined && Object.keys(simulation.metrics).length > 0;
    if (stage !== undefined) [this.#readings, this.#shownAt] = [[], undefined];
    if (measured) this.#readings.push(...readings);
    else if (census === undefined) return;
    else
      this.#readings = [...this.#readings.filter((each) => each.time < time), { time, metrics: census }].slice(
        -MOST_CENSUSES,
      );
    if (measured && time === this.#shownAt && readings.length === 0) return;
    this.#shownAt = time;
    // A long run's samples are thinned out, and the latest may not be among them.
    this.#plot(measured ? [...this.#readings, simulation] : this.#readings);
  }

  #plot(readings: readonly Reading[]): void {
    const plots = Object.keys(readings.at(-1)?.metrics ?? {}).map((name) => {
      const plot = this.#plots.get(name) ?? new Plot(name);
      this.#plots.set(name, plot);
      plot.show(readings.map(({ time, metrics }) => [time, metrics[name] ?? null]));
      return plot.element;
    });
    fill(part("plots", HTMLElement), plots);
  }
}
