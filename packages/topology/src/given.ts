import { checkOptions, describe, quote } from "#base";
import { isObject, snapshot } from "#knowledge";
import type { Draft } from "./draft.ts";
import type { Topology, TopologyNode } from "./topology.ts";

function checkList(input: unknown, name: string): void {
  if (!Array.isArray(input)) throw new TypeError(`${name} must be an array, not ${describe(input)}`);
}

function addNode(draft: Draft, node: TopologyNode, name: string): void {
  checkOptions(node, ["id", "attributes"], name);
  const { id, attributes: given = {} } = node;
  if (typeof id !== "string" || id === "")
    throw new TypeError(`${name}.id must be a string that is not empty, not ${describe(id)}`);
  if (draft.indexes.has(id)) throw new TypeError(`${name} repeats the id ${quote(id)}`);
  const attributes = snapshot(given, `${name}.attributes`, draft.limits);
  if (!isObject(attributes)) throw new TypeError(`${name}.attributes must be an object, not ${describe(given)}`);
  draft.add(id, attributes);
}

/** Checks a user's own topology at the border, and copies it into the draft. Returns its range, if it has one. */
export function copyGiven(draft: Draft, topology: Topology): number | undefined {
  checkOptions(topology, ["nodes", "links", "range"], "topology, unless it is a string,");
  checkList(topology.nodes, "topology.nodes");
  draft.expect(topology.nodes.length);
  for (const [i, node] of topology.nodes.entries()) addNode(draft, node, `topology.nodes[${i}]`);
  draft.wireless = topology.range !== undefined;
  if (draft.wireless) return topology.range;
  checkList(topology.links, "topology.links");
  for (const [i, link] of topology.links.entries()) {
    if (!Array.isArray(link) || link.length !== 2)
      throw new TypeError(`topology.links[${i}] must be a pair of ids, not ${describe(link)}`);
    const indexOf = (id: string): number => {
      const index = draft.indexes.get(id);
      if (index === undefined) throw new TypeError(`topology.links[${i}] has ${describe(id)}, which is no node's id`);
      return index;
    };
    draft.link(indexOf(link[0]), indexOf(link[1]));
  }
  return undefined;
}
