import { describe } from "#base";
import { type Attributes, Predicate } from "#knowledge";
import type { Party } from "../model/party.ts";
import type { RemoteMembers } from "../model/peers.ts";
import type { Intent } from "../model/tracer.ts";
import { Branch } from "./branch.ts";
import type { Pending } from "./pending.ts";
import { select } from "./target.ts";

/** A component as `members` has found it. */
export interface MemberView {
  readonly id: string;
  readonly attributes: Attributes;
}

const interfaceOf = ({ id, attributes }: Party): MemberView => ({ id, attributes });
const byId = (a: MemberView, b: MemberView): number => (a.id < b.id ? -1 : a.id > b.id ? 1 : 0);

/** Asks who a predicate selects. It waits only for other runtimes. */
export class Members extends Branch {
  readonly #group: Predicate;
  #here: MemberView[] | undefined;
  #remote: RemoteMembers | undefined;

  constructor(pending: Pending, group: unknown) {
    super(pending);
    pending.timeAs("members");
    if (!(group instanceof Predicate))
      throw new TypeError(`members takes a predicate such as where\`task == 1\`, not ${describe(group)}`);
    this.#group = group;
  }

  get intent(): Intent {
    return { kind: "members", target: this.#group };
  }

  attempt(): boolean {
    this.#here ??= select(this.subject, this.#group).map(interfaceOf);
    const complete = this.#remote?.complete ?? !this.subject.core.peers?.anyMayHost(this.#group);
    if (complete) this.conclude();
    return complete;
  }

  /** Sorted by id, the list is the same however the components are spread over runtimes. */
  override conclude(): void {
    this.finish([...(this.#here ?? []), ...(this.#remote?.found.map(interfaceOf) ?? [])].sort(byId));
  }

  override listen(): void {
    this.#remote = this.subject.core.peers?.members(this, this.#group);
  }

  override unlisten(): void {
    this.#remote?.stop();
  }

  describe(): string {
    return `members where ${this.#group}`;
  }
}
