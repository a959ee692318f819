import { tupleText } from "../../src/words/value-text.ts";
import { ask } from "../api.ts";
import { make, onSubmit, part } from "../dom.ts";
import { code } from "../text.ts";

const WAIT = 10_000;
const MOST_ANSWERS = 100;

async function act(verb: string, fields: string, target: object): Promise<Node | string> {
  if (verb === "put") {
    const answer = await ask<{ receivers: number }>("POST", verb, { tuple: fields, to: target });
    return `stored by ${answer?.receivers}`;
  }
  const answer = await ask<{ tuple: unknown }>("POST", verb, { template: fields, from: target, timeout: WAIT });
  return answer === undefined ? `nothing within ${WAIT / 1000} s` : code(tupleText(answer.tuple));
}

/** Runs `put`, `get` and `qry`. Several may wait at once. */
export class Console {
  readonly #kind = part("target-kind", HTMLSelectElement);
  readonly #target = part("target", HTMLInputElement);
  readonly #answers = part("answers", HTMLElement);

  constructor() {
    const [verb, fields] = [part("verb", HTMLSelectElement), part("fields", HTMLInputElement)];
    const hint = (): void => {
      fields.placeholder = verb.value === "put" ? '("job", 7)' : '("job", ?n)';
    };
    hint();
    verb.addEventListener("change", hint);
    onSubmit(part("act", HTMLFormElement), () => this.#run(verb.value, fields.value));
  }

  /** Makes a component the target. */
  address(id: string): void {
    [this.#kind.value, this.#target.value] = ["id", id];
  }

  async #run(verb: string, fields: string): Promise<void> {
    const [kind, target] = [this.#kind.value, this.#target.value];
    const whom = `${verb === "put" ? "to" : "from"} ${kind === "where" ? "where " : ""}${target}`;
    const outcome = make("div", "", "waiting…");
    this.#answers.append(make("li", "", make("div", "asked", `› ${verb} ${fields} ${whom}`), outcome));
    if (this.#answers.childElementCount > MOST_ANSWERS) this.#answers.firstElementChild?.remove();
    this.#scrollDown();
    outcome.replaceChildren(
      await act(verb, fields, { [kind]: target }).catch((error: Error) => make("p", "fault", error.message)),
    );
    this.#scrollDown();
  }

  #scrollDown(): void {
    this.#answers.scrollTop = this.#answers.scrollHeight;
  }
}
