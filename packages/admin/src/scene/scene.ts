import { messageOf, ParseError } from "#base";
import { decodePredicate, toPoint } from "#knowledge";
import { linksOf } from "#sim";
import { locate } from "../ensemble/components.ts";
import { gather } from "../ensemble/gather.ts";
import { givenName } from "../ensemble/site.ts";
import type { World } from "../ensemble/world.ts";
import { Problem } from "../http/problem.ts";
import { type Cockpit, statusOf } from "../simulation/status.ts";
import type { Census, Detail, Fault, Frame, Reading, View } from "./messages.ts";
import { Mirror } from "./mirror.ts";
import { EventSample } from "./sample.ts";
import { WorldMirror } from "./world-mirror.ts";

/** Of each type. */
const EVENTS_A_FRAME = 20;
const TRAFFIC_A_FRAME = 200;
const TUPLES_SHOWN = 100;
/** About as many as a plot has pixels. */
const READINGS_A_RUN = 800;
const BETWEEN_CENSUSES = 1000;
/** Links are worked out again only after this many times as long as it last took. */
const LINK_REST = 10;
/** More would only paint the map grey. */
const MOST_LINKS = 100_000;

/** Makes the frames for one dashboard. It only looks, and from outside the simulation's time. */
export class Scene {
  readonly #world: World;
  readonly #cockpit: Cockpit | undefined;
  readonly #mirror = new Mirror();
  readonly #worldMirror: WorldMirror | undefined;
  readonly #log: EventSample;
  readonly #traffic: EventSample;
  /** What was last sent of the parts that a frame leaves out while they stay the same. */
  readonly #sent = new Map<string, string>();
  #view: View = { links: true };
  #fault: Fault | undefined;
  #links = { geometry: -1, due: 0 };
  #censusDue = 0;
  #nextSample = 0;

  constructor(world: World, cockpit: Cockpit | undefined, view: View) {
    this.#world = world;
    this.#cockpit = cockpit;
    this.#worldMirror = cockpit && new WorldMirror(cockpit.sim);
    this.#log = new EventSample(world, EVENTS_A_FRAME);
    this.#traffic = new EventSample(world, TRAFFIC_A_FRAME);
    this.look(view);
  }

  /** While the predicate has a fault, as it does in the middle of typing, the last sound one stays in force. */
  look(view: View): void {
    this.#fault = view.where === undefined ? undefined : this.#faultIn(view.where);
    this.#view = this.#fault === undefined ? view : { ...view, where: this.#view.where };
  }

  async frame(): Promise<Frame> {
    const [{ colorBy, where, inspect, types }, fault] = [this.#view, this.#fault];
    this.#log.aim({ where, types });
    this.#traffic.aim({ types: ["action"], between: true });
    const time = this.#world.home.clock.now();
    // These are read before any await, so that they are of the same instant as the survey.
    const sites = this.#world.sites();
    const looks = new Map(sites.map((site) => [site.id, site.looks?.()]));
    const worldChanges = this.#worldMirror?.update();
    const [surveys, census, detail] = await Promise.all([
      gather(sites, "survey", { colorBy, where }),
      this.#census(),
      inspect && this.#detail(inspect),
    ]);
    const names = [...new Set(surveys.answers.flatMap(({ result }) => result.names))].sort();
    return {
      ...this.#mirror.update(surveys, looks),
      ...worldChanges,
      time,
      simulation: this.#cockpit && statusOf(this.#cockpit),
      colorBy,
      where,
      fault,
      names: this.#ifNew("names", names),
      links: this.#newLinks(),
      traffic: this.#traffic.take().flatMap(({ subject, object }) => {
        const [from, to] = [this.#mirror.named(subject), this.#mirror.named(object)];
        return from === undefined || to === undefined ? [] : [from, to];
      }),
      sampled: this.#log.sampled,
      events: this.#log.take(),
      census,
      readings: this.#readings(),
      detail: this.#ifNew("detail", [inspect?.key, detail] as const)?.[1],
      missing: surveys.missing,
    };
  }

  close(): void {
    this.#log.stop();
    this.#traffic.stop();
  }

  #faultIn(where: string): Fault | undefined {
    try {
      decodePredicate(where, this.#world.home.limits);
      return undefined;
    } catch (error) {
      const { reason = messageOf(error), column } = error instanceof ParseError ? error : {};
      return { where, reason, column };
    }
  }

  #ifNew<T>(part: string, content: T): T | undefined {
    const text = JSON.stringify(content);
    if (this.#sent.get(part) === text) return undefined;
    this.#sent.set(part, text);
    return content;
  }

  #newLinks(): Frame["links"] {
    const [start, { geometry }] = [performance.now(), this.#mirror];
    if (!this.#view.links || geometry === this.#links.geometry || start < this.#links.due) return undefined;
    const ends = this.#mirror.dots.map(({ number, spot }) => ({
      number,
      id: spot.id,
      position: toPoint(spot.position),
    }));
    const links = this.#ifNew("links", linksOf(ends, this.#world.home.environment, MOST_LINKS));
    this.#links = { geometry, due: start + LINK_REST * (performance.now() - start) };
    return links;
  }

  async #census(): Promise<Census | undefined> {
    if (performance.now() < this.#censusDue) return undefined;
    this.#censusDue = performance.now() + BETWEEN_CENSUSES;
    const { answers, missing } = await gather(this.#world.sites(), "census", {});
    const total = (count: keyof Omit<Census, "runtimes">): number =>
      answers.reduce((sum, { result }) => sum + result[count], 0);
    return {
      components: total("components"),
      tuples: total("tuples"),
      agents: total("agents"),
      waiting: total("waiting"),
      denials: total("denials"),
      runtimes: answers.length + missing.length,
    };
  }

  /** Undefined while its runtime does not answer. */
  async #detail({ id, key }: NonNullable<View["inspect"]>): Promise<Detail | null | undefined> {
    try {
      const { site, ...who } = await locate(this.#world, id, key);
      const [{ found }, { found: page }] = await Promise.all([
        site.ask("describe", who),
        site.ask("tuples", { ...who, after: 0, limit: TUPLES_SHOWN }),
      ]);
      if (found === undefined || page === undefined) return null;
      const tuples = page.items.map(({ tuple }) => tuple);
      return { ...found, key, runtime: site.id, runtimeName: givenName(site), tuples, more: page.more };
    } catch (error) {
      return error instanceof Problem && error.statusCode === 404 ? null : undefined;
    }
  }

  #readings(): Reading[] {
    const run = this.#cockpit?.scenario?.run;
    const readings: Reading[] = [];
    if (run === undefined) return readings;
    const stride = Math.max(1, Math.ceil(run.until / run.period / READINGS_A_RUN));
    for (let sample = run.samples[this.#nextSample]; sample; sample = run.samples[this.#nextSample]) {
      readings.push(sample);
      this.#nextSample += stride;
    }
    return readings;
  }
}
