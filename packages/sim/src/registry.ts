import { type Credential, type CredentialTerms, createAuthority, issueAt, type Trust, type TrustOptions } from "#trust";

/** Whom a simulated runtime lets in, and what it may claim. One without a credential may claim anything. */
export interface SimulatedTrustOptions extends Omit<TrustOptions, "secret" | "credential"> {
  /** The text of a real one, or terms for the simulation to issue it by. */
  readonly credential?: TrustOptions["credential"] | CredentialTerms;
}

/** One authority serves all simulations. Nothing of its keys shows in a run. */
let authority: ReturnType<typeof createAuthority> | undefined;

/** The credentials of a simulation's runtimes. Since it knows them all, no runtime has to prove its own. */
export class Registry {
  readonly #byId = new Map<string, Trust>();
  readonly #now: () => number;

  constructor(now: () => number) {
    this.#now = now;
  }

  /** Turns terms into the text of a credential. */
  toOptions({ credential, authorities, revoked }: SimulatedTrustOptions): TrustOptions {
    const isTerms = typeof credential === "object" && !(credential instanceof Uint8Array);
    if (!isTerms) return { credential, authorities, revoked };
    authority ??= createAuthority();
    const terms = { expires: Infinity, ...credential };
    return { credential: issueAt(this.#now(), authority.privateKey, terms), authorities, revoked };
  }

  register(id: string, trust: Trust): void {
    this.#byId.set(id, trust);
  }

  readonly credentialOf = (id: string): Credential | undefined => this.#byId.get(id)?.credential;
}
