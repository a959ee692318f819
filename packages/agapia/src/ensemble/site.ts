import { type Actor, type Agent, type AgentHandle, agent, type Component } from "scel";
import { messageOf } from "#base";
import type { Plan } from "../run/plan.ts";
import { idOf, type Post, REQUEST } from "./messages.ts";
import type { SiteOptions } from "./options.ts";
import { processAgent } from "./process.ts";

interface Tenant {
  readonly component: Component;
  readonly behaviour: AgentHandle;
}

/** The processes that one component has created, by run. */
export class Site {
  readonly #owner: Actor;
  readonly #plan: Plan;
  readonly #options: SiteOptions;
  readonly #runs = new Map<string, Tenant[]>();

  constructor(owner: Actor, plan: Plan, options: SiteOptions) {
    this.#owner = owner;
    this.#plan = plan;
    this.#options = options;
  }

  async open(post: Post): Promise<void> {
    const { run, name, process } = post;
    const spec = this.#options.component?.(process);
    const component = await this.#owner.create({
      ...spec,
      id: idOf(name, process),
      attributes: { ...spec?.attributes, run: name, process },
    });
    const tenants = this.#runs.get(run) ?? [];
    this.#runs.set(run, tenants);
    tenants.push({ component, behaviour: component.spawn(processAgent(this.#plan, post)) });
  }

  async close(run: string, linger: boolean): Promise<void> {
    const tenants = this.#runs.get(run) ?? [];
    this.#runs.delete(run);
    await Promise.all(tenants.map(({ component, behaviour }) => (linger ? behaviour.stop() : component.remove())));
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.#runs.keys()].map((run) => this.close(run, false)));
  }
}

/** Creates processes for conductors elsewhere. They name the program by its digest, and never send it. */
export function siteAgent(plan: Plan, options: SiteOptions): Agent {
  const digest = plan.digest();
  return agent("site", async (self) => {
    const site = new Site(self, plan, options);
    self.onStop(() => site.closeAll());
    for (;;) {
      const [, request] = await self.get(REQUEST);
      if (request.kind === "close") await site.close(request.run, request.linger);
      else {
        const refusal =
          request.digest === digest ? await site.open(request).then(() => null, messageOf) : "it has another program";
        // Apart, so that a conductor that has gone or refuses the answer holds up nobody else.
        self.spawn(answer(request.conductor, request.run, refusal));
      }
    }
  })();
}

const answer = agent("answer", (self, conductor: string, run: string, refusal: string | null) =>
  self.put(["opened", run, refusal], { to: conductor }),
);
