import { vi } from "vitest";
import { storeTuple } from "../packages/agents/src/effects/arrival.ts";
import { HeldLoan } from "../packages/agents/src/effects/loan.ts";
import { PreparedAction } from "../packages/agents/src/effects/prepare.ts";
import { PreparedRead } from "../packages/agents/src/effects/read.ts";
import { Inbox } from "../packages/ports/src/session/inbox.ts";
import { Ask } from "../packages/protocol/src/asking/ask.ts";
import { Borrowings } from "../packages/protocol/src/asking/borrowings.ts";
import { Grant } from "../packages/protocol/src/serving/grant.ts";
import { Service } from "../packages/protocol/src/serving/service.ts";

function replace(prototype, method, broken) {
  const original = prototype[method];
  vi.spyOn(prototype, method).mockImplementation(function (...args) {
    return broken.call(this, original.bind(this), ...args);
  });
}

/**
 * Ways to break the protocol: what it then does wrong, how the fault test tells, and the change. One that few storms show
 * also has the seed to start from.
 */
export const BREAKS = [
  ["forgets its repeats in a restart", /exists 2 times/, () => replace(Service.prototype, "remember", () => {})],
  ["keeps a grant that came too late", /is lost/, () => replace(Ask.prototype, "release", (release) => release([]))],
  ["drops a loan whose taker is gone", /job \d+ is lost/, () => replace(Grant.prototype, "cancel", () => {})],
  [
    "returns every tuple that it has granted",
    /exists \d+ times/,
    () => replace(Grant.prototype, "release", (release, back) => release([0, ...back])),
  ],
  [
    "refunds nothing for a put that was refused",
    /was charged for \d+ puts/,
    () => replace(PreparedAction.prototype, "abort", () => {}),
    76,
  ],
  [
    "refunds a holder nothing for a tuple that comes back",
    /holder \d was charged/,
    () =>
      replace(PreparedRead.prototype, "reserve", function (reserve) {
        reserve();
        this.charge = undefined;
      }),
  ],
  ["lets a taker work on unheard", /on loan twice/, () => replace(Borrowings.prototype, "add", () => {})],
  [
    "offers a tuple to each waiter of a dead peer",
    /holds up a live getter/,
    () => replace(Service.prototype, "countUnheard", () => {}),
  ],
  [
    "counts a ttl from the arrival",
    /obeyed after its ttl/,
    () => replace(Service.prototype, "timingOf", (timingOf, times) => timingOf(times && { ...times, sent: Infinity })),
  ],
  [
    "stores a loan's puts in a later commit",
    /has no end|lost a part of its result/,
    () =>
      replace(HeldLoan.prototype, "finish", function (finish, puts) {
        const { holder } = this;
        const { clock } = holder.core;
        clock.at(clock.now() + 100, () => puts.map(({ tuple }) => storeTuple(holder, tuple)));
        return finish([]);
      }),
  ],
  [
    "delivers a repeated frame again",
    /exists 2 times|twice/,
    () =>
      replace(Inbox.prototype, "add", (add, frame, ...rest) => {
        const messages = add(frame, ...rest);
        return messages.length > 0 ? messages : (frame.messages ?? []).filter(({ type }) => type === "put");
      }),
  ],
];
