import { createHash } from "node:crypto";
import type { Component } from "scel";
import { scopeOf } from "#agents";
import { formatTuple, formatValue, type Value } from "#knowledge";
import type { Sample } from "./sampler.ts";

/** A hash of every sample, and of each component's attributes, position and tuples. */
export function digestOf(samples: readonly Sample[], components: readonly Component[]): string {
  const hash = createHash("sha256");
  for (const { time, metrics } of samples) hash.update(`${time} ${formatValue(metrics)}\n`);
  for (const component of components) {
    const { position, repository } = scopeOf(component).member;
    hash.update(`${formatValue(component.attributes as Value)} ${formatValue(position ?? null)}\n`);
    for (const { tuple } of repository.all()) hash.update(`${formatTuple(tuple)}\n`);
  }
  return hash.digest("hex");
}
