import type { Frame } from "../../src/scene/messages.ts";
import type { Status } from "../../src/simulation/status.ts";
import { formatMoment } from "../../src/words/event-text.ts";
import { ask } from "../api.ts";
import { part } from "../dom.ts";
import { formatSeconds } from "../text.ts";

const SPEEDS = [0.1, 0.5, 1, 2, 5, 10, 20, 50, 100, 500, 1000];

/** What is being watched, its time, and a simulation's controls. */
export class Header {
  readonly #play = part("play", HTMLButtonElement);
  readonly #step = part("step", HTMLButtonElement);
  readonly #speed = part("speed", HTMLSelectElement);
  #status: Status | undefined;

  constructor() {
    // A control that comes too late is refused, and the next frame then shows why.
    const control = (name: string, body?: object): void => void ask("POST", `simulation/${name}`, body).catch(() => {});
    this.#play.addEventListener("click", () => control(this.#status?.state === "paused" ? "resume" : "pause"));
    this.#step.addEventListener("click", () => control("step"));
    this.#speed.addEventListener("change", () => control("speed", { speed: Number(this.#speed.value) || "max" }));
  }

  apply({ stage, time, simulation }: Frame): void {
    if (stage !== undefined) {
      document.title = `${stage.title} · scel`;
      part("title", HTMLElement).textContent = stage.title;
      Object.assign(part("description", HTMLElement), {
        textContent: stage.description,
        title: stage.description ?? "",
      });
    }
    const end = simulation?.until === undefined ? "" : ` / ${formatSeconds(simulation.until)}`;
    part("clock", HTMLOutputElement).value =
      simulation === undefined ? formatMoment(time).slice(0, -4) : formatSeconds(simulation.time) + end;
    part("controls", HTMLElement).hidden = simulation === undefined;
    this.show(simulation?.state ?? "live");
    if (simulation !== undefined) this.#showControls(simulation);
    this.#status = simulation;
  }

  show(state: Status["state"] | "live" | "offline"): void {
    Object.assign(part("state", HTMLElement), { textContent: state, className: `state ${state}` });
    for (const control of [this.#play, this.#step, this.#speed])
      control.disabled = state !== "running" && state !== "paused";
  }

  #showControls({ state, speed, time, until }: Status): void {
    if (state !== this.#status?.state) this.#play.textContent = state === "paused" ? "Resume" : "Pause";
    Object.assign(part("progress", HTMLProgressElement), { hidden: !until, value: until ? time / until : 0 });
    if (speed === this.#status?.speed) return;
    const speeds = [...new Set(speed === "max" ? SPEEDS : [...SPEEDS, speed])].sort((a, b) => a - b);
    this.#speed.replaceChildren(...speeds.map((each) => new Option(`${each}×`, String(each))), new Option("max"));
    this.#speed.value = String(speed);
  }
}
