import type { Detail, Frame, View } from "../../src/scene/messages.ts";
import { describeEvent, formatMoment } from "../../src/words/event-text.ts";
import { tupleText, valueText } from "../../src/words/value-text.ts";
import { fill, make, part } from "../dom.ts";
import { clip, code, DIGITS } from "../text.ts";
import { Editors } from "./editors.ts";

const LONGEST_VALUE = 80;

function list(id: string, rows: readonly Node[], footnote = rows.length === 0 ? "None" : undefined): void {
  fill(part(id, HTMLElement), footnote === undefined ? rows : [...rows, make("li", "none", footnote)]);
}

function showAttributes({ attributes: { id: _, ...attributes }, position }: Detail["summary"]): void {
  const rows = Object.entries({ ...(position && { position }), ...attributes }).flatMap(([name, value]) => {
    const shown = make("dd", "", code(clip(valueText(value, DIGITS), LONGEST_VALUE)));
    shown.title = clip(valueText(value), 20 * LONGEST_VALUE);
    return [make("dt", "", name), shown];
  });
  fill(part("attributes", HTMLElement), rows);
}

function showTuples({ tuples, held, more }: Detail): void {
  const rows = tuples.map((tuple) => make("li", "", code(tupleText(tuple, DIGITS))));
  const rest = held - tuples.length;
  if (rest <= 0) list("tuples", rows);
  else list("tuples", rows, more ? `and ${rest} more` : `Its policy keeps ${rest} from the admin.`);
}

function showPolicy({ kind, text = "" }: Detail["policy"]): void {
  const words = kind === "none" ? "None: it permits everything." : "It is written in code.";
  fill(part("policy", HTMLElement), [kind === "sacpl" ? code(text) : make("p", "none", words)]);
}

function denialRow(denial: Detail["denials"][number]): HTMLElement {
  const rules = denial.rules.filter(({ effect }) => effect === "deny").map(({ text }) => make("pre", "", text));
  const words = code(describeEvent({ type: "denial", ...denial }));
  return make("li", "", make("time", "", formatMoment(denial.time)), words, ...rules);
}

/** One component, live. */
export class Inspector {
  #subject: View["inspect"];
  readonly #editors = new Editors();

  constructor(onClose: () => void) {
    part("dismiss", HTMLButtonElement).addEventListener("click", onClose);
  }

  get view(): Pick<View, "inspect"> {
    return { inspect: this.#subject };
  }

  /** The panel changes when the first frame about that component comes. */
  inspect(subject: View["inspect"]): void {
    this.#subject = subject && { id: subject.id, key: subject.key };
    if (subject === undefined) this.#reveal(false);
  }

  apply({ detail }: Frame): void {
    if (this.#subject === undefined || detail === undefined) return;
    this.#reveal(true);
    Object.assign(part("inspected-at", HTMLElement), {
      textContent: detail === null ? "has left" : `in runtime ${detail.runtimeName ?? detail.runtime}`,
      title: detail?.runtime ?? "",
    });
    if (detail === null) return;
    part("inspected-id", HTMLElement).textContent = detail.summary.id;
    showAttributes(detail.summary);
    list(
      "agents",
      detail.agents.map(({ agent = "(outside any agent)", waitsFor }) =>
        make("li", "", make("b", "", agent), ...waitsFor.map(code)),
      ),
    );
    showTuples(detail);
    showPolicy(detail.policy);
    list("denials", detail.denials.map(denialRow));
    this.#editors.edit(detail);
  }

  #reveal(shown: boolean): void {
    part("inspected", HTMLElement).hidden = !shown;
    part("uninspected", HTMLElement).hidden = shown;
  }
}
