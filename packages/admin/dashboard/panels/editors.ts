import type { Detail } from "../../src/scene/messages.ts";
import { ask } from "../api.ts";
import { onSubmit, part } from "../dom.ts";

/** JSON if it is, and else the text itself, so that a word needs no quotes. */
function typed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** The inspector's forms, which set an attribute and replace a policy. */
export class Editors {
  readonly #attribute = part("set-attribute", HTMLFormElement);
  readonly #policy = part("set-policy", HTMLFormElement);
  #detail: Detail | undefined;

  constructor() {
    const text = part("policy-text", HTMLTextAreaElement);
    onSubmit(this.#attribute, async () => {
      const path = `attributes/${encodeURIComponent(part("attribute-name", HTMLInputElement).value.trim())}`;
      const { value } = part("attribute-value", HTMLInputElement);
      const change = value === "" ? this.#send("DELETE", path) : this.#send("PUT", path, { value: typed(value) });
      if (await this.#report("attribute-fault", change)) this.#attribute.reset();
    });
    onSubmit(this.#policy, async () => {
      if (await this.#report("policy-fault", this.#send("PUT", "policy", text.value))) this.#openPolicy(false);
    });
    part("edit-policy", HTMLButtonElement).addEventListener("click", () => {
      text.value = this.#detail?.policy.text ?? "<permit; target: {}>";
      this.#openPolicy(this.#policy.hidden === true);
    });
  }

  /** What was typed for one component must not be sent to the next. */
  edit(detail: Detail): void {
    if (detail.key !== this.#detail?.key) {
      this.#openPolicy(false);
      this.#attribute.reset();
      part("attribute-fault", HTMLElement).textContent = "";
    }
    this.#detail = detail;
  }

  #openPolicy(open: boolean): void {
    this.#policy.hidden = !open;
    part("policy", HTMLElement).hidden = open;
    part("policy-fault", HTMLElement).textContent = "";
    part("edit-policy", HTMLElement).textContent = open ? "Cancel" : "Edit";
  }

  #send(method: string, path: string, body?: object | string): Promise<unknown> {
    const { summary, key } = this.#detail ?? {};
    return ask(method, `components/${encodeURIComponent(summary?.id ?? "")}/${path}?key=${key}`, body);
  }

  async #report(id: string, change: Promise<unknown>): Promise<boolean> {
    const fault = await change.then(
      () => "",
      (error: Error) => error.message,
    );
    part(id, HTMLElement).textContent = fault;
    return fault === "";
  }
}
