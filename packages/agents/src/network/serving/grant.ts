import type { Cancel } from "#base";
import { emitAction } from "../../actions/authorise.ts";
import type { Charges } from "../../actions/move-on.ts";
import { allSaved } from "../../actions/read-all.ts";
import type { Holding } from "../../actions/route.ts";
import { giveBack, restore } from "../../component/knowledge.ts";
import type { Party } from "../../ensemble/party.ts";
import type { Memory } from "../../store/store.ts";
import { emitDoubt } from "../doubt.ts";
import type { Open } from "./guest.ts";
import type { Service } from "./service.ts";

interface Terms {
  readonly action: "get" | "qry";
  readonly loan: boolean;
  readonly lease: number | undefined;
  /** By their place in the offer. */
  readonly granted: ReadonlyMap<number, Holding>;
  /** These two do not survive a restart. */
  readonly subject?: Party;
  readonly charges?: Charges;
}

/** Tuples that a peer has been granted or lent. They stay reserved until it says what has become of them. */
export class Grant implements Open {
  readonly #service: Service;
  readonly #op: number;
  readonly #terms: Terms;
  readonly #pick: readonly number[];
  readonly #attempt: number;
  readonly #cancelLease: Cancel | undefined;

  constructor(service: Service, op: number, terms: Terms, pick: readonly number[] = [...terms.granted.keys()]) {
    const { ensemble } = service.network;
    this.#service = service;
    this.#op = op;
    this.#terms = terms;
    this.#pick = pick;
    this.#attempt = 1 + (this.#holdings[0]?.item.returns ?? 0);
    service.open.set(op, this);
    if (!terms.loan || terms.lease === undefined) return;
    this.#cancelLease = ensemble.clock.at(ensemble.clock.now() + terms.lease, () => {
      this.cancel();
      service.answer({ type: "closed", op, ok: false });
      ensemble.settle();
    });
  }

  /** One that an earlier life of this runtime made. */
  static recover(
    service: Service,
    op: number,
    { pick, ages, loan, expires }: Extract<Memory, { kind: "grant" }>,
  ): Grant {
    const { store, clock } = service.network.ensemble;
    const granted = new Map<number, Holding>();
    pick.forEach((index, i) => {
      const holding = store?.lent.get(ages[i]);
      if (holding !== undefined && store?.lent.delete(ages[i])) granted.set(index, holding);
    });
    const lease = expires === undefined ? undefined : Math.max(0, expires - clock.now());
    return new Grant(service, op, { action: "get", loan, lease, granted }, pick);
  }

  /** Saves the grant, and only then tells the peer: a lost answer can be sent again, a tuple handed out twice cannot be recalled. */
  announce(): void {
    const { store, clock } = this.#service.network.ensemble;
    const { action, loan, lease, granted } = this.#terms;
    const ages = [...granted.values()].map(({ holder, item }) =>
      store?.of(holder) && !item.transient ? item.age : null,
    );
    if (action === "get" && ages.some((age) => age !== null)) {
      const expires = lease === undefined ? undefined : clock.now() + lease;
      this.#service.remember(this.#op, { kind: "grant", pick: this.#pick, ages, loan, expires });
    }
    this.repeat();
  }

  repeat(): void {
    this.#service.answer({ type: "grant", op: this.#op, pick: this.#pick, attempt: this.#attempt }, this.#saved());
  }

  /** The tuples in `back` return to their places, and the others are gone for good. */
  release(back: readonly number[]): void {
    const { action, granted, charges } = this.#terms;
    const returning = new Set(back);
    charges?.settle((index) => returning.has(Number(index)));
    this.#close();
    for (const [index, holding] of granted) {
      if (!returning.has(index)) this.#consume(holding);
      else if (action === "get") restore(holding.holder, holding.item);
    }
    if (back.length > 0) this.#service.answer({ type: "closed", op: this.#op, ok: true }, this.#saved());
  }

  /** The work on a loan has succeeded. */
  finish(): void {
    const remembered = this.#close();
    for (const holding of this.#holdings) this.#consume(holding);
    if (remembered) this.#service.remember(this.#op, { kind: "closed" });
    this.#service.answerForGood({ type: "closed", op: this.#op, ok: true }, this.#saved());
  }

  /** A loan returns. A grant never does, since its getter may have the tuple, and `reason` says why nobody knows. */
  cancel(reason?: string): void {
    const { action, loan } = this.#terms;
    const { network, peer } = this.#service;
    this.#close();
    for (const { holder, item } of action === "get" ? this.#holdings : []) {
      if (loan) giveBack(holder, item);
      else holder.repository.commit(item);
      if (!loan && reason !== undefined)
        emitDoubt(network.ensemble, { peer, holder: holder.id, tuple: item.tuple, reason });
    }
  }

  get #holdings(): Holding[] {
    return [...this.#terms.granted.values()];
  }

  #saved(): Promise<unknown> | undefined {
    return allSaved(this.#holdings.map(({ holder }) => holder));
  }

  #consume({ holder, item }: Holding): void {
    const { action, subject } = this.#terms;
    if (action === "get") holder.repository.commit(item);
    if (subject !== undefined) emitAction(action, item.tuple, subject, holder);
  }

  #close(): boolean {
    this.#terms.charges?.settle();
    this.#cancelLease?.();
    this.#service.open.delete(this.#op);
    return this.#service.forget(this.#op);
  }
}
