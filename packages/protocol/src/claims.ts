import { ADMIN_ID, type Party, type Target } from "#agents";
import { holds, type Value } from "#knowledge";
import type { Session } from "#ports";

/** Holds what a peer says of its components to its credential. Without one, all is believed. */
export class Claims {
  readonly #session: Pick<Session, "name" | "credential">;
  readonly #report: (text: string) => void;

  constructor(session: Session, report: (text: string) => void) {
    this.#session = session;
    this.#report = report;
  }

  /** Whether the peer has a credential at all. */
  get checked(): boolean {
    return this.#session.credential !== undefined;
  }

  /** Whether a predicate may select components that the peer must not have, so that its word on a match is not enough. */
  get limited(): boolean {
    return this.#session.credential?.rights.limited === true;
  }

  /** False if the peer is not even to hear of an action on this target. Without one, it is for any component. */
  mayHost(target: Target | undefined): boolean {
    return this.#session.credential?.rights.mayHost(target) !== false;
  }

  /** Whether the peer may have a component with this id. That it may not is reported. */
  allowsId(id: string): boolean {
    return this.#object(this.#session.credential?.rights.objectionToId(id)) === undefined;
  }

  allowsValue(name: string, value: Value | undefined): boolean {
    return this.#object(this.#session.credential?.rights.objectionToValue(name, value)) === undefined;
  }

  /** Why the peer cannot have this component, if it cannot. That is reported. */
  objectionTo(party: Pick<Party, "values" | "body">, asSubject = false): string | undefined {
    return this.#object(this.#session.credential?.rights.objectionTo(party, asSubject));
  }

  objectionToAdmin(): string | undefined {
    return this.objectionTo({ values: { id: ADMIN_ID }, body: undefined }, true);
  }

  /** Whether the peer may have a component that it has found for a subject's target, and the target includes it. */
  confirms(subject: Party, target: Target | undefined, found: Party): boolean {
    if (!this.checked) return true;
    if (this.objectionTo(found) !== undefined) return false;
    return typeof target === "string" ? found.id === target : !target || holds(target, subject.values, found.values);
  }

  /** Reports an objection of the credential's rights, and gives it as a sentence. */
  #object(objection: string | undefined): string | undefined {
    if (objection === undefined) return undefined;
    const { name, credential } = this.#session;
    const sentence = `the credential "${credential?.name}" ${objection}`;
    this.#report(`runtime ${name} made a false claim: ${sentence}`);
    return sentence;
  }
}
