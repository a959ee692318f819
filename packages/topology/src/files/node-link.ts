import { describe } from "#base";
import type { DataFile } from "#formats";
import type { Draft } from "../draft.ts";
import { GraphFile } from "./graph-file.ts";
import { findLists, isFields, type Listed } from "./json-lists.ts";
import type { Reading } from "./options.ts";

/** Where `loadTopology`, graphology, Cytoscape and JSON Graph Format keep a node's fields. */
const POCKETS = ["attributes", "data", "metadata"];
const ENDS = [
  ["source", "from", "src"],
  ["target", "to", "dst"],
];

/** An id as text. networkx writes a node that is a tuple as a list. */
function keyOf(value: unknown): string | undefined {
  if (typeof value === "string" || typeof value === "number") return String(value);
  return Array.isArray(value) && value.every((part) => typeof part !== "object") ? value.join() : undefined;
}

function fieldsOf(node: unknown): Map<string, unknown> {
  if (!isFields(node)) return new Map([["id", node]]);
  const fields = new Map<string, unknown>();
  for (const name in node) {
    const value = node[name];
    const isPocket = POCKETS.includes(name) && isFields(value);
    if (isPocket && Object.keys(value).every((inner) => !Object.hasOwn(node, inner))) {
      for (const inner in value) fields.set(inner, value[inner]);
    } else fields.set(name, value);
  }
  return fields;
}

/** A link's two ends. Once d3 has laid a graph out, they are whole nodes. */
function endsOf(link: unknown): unknown[] {
  if (!isFields(link)) return Array.isArray(link) ? [link[0], link[1]] : [undefined, undefined];
  const fields = isFields(link.data) && "source" in link.data ? link.data : link;
  return ENDS.map((names) => {
    const end = fields[names.find((name) => name in fields) ?? ""];
    return isFields(end) ? (end.id ?? end.index) : end;
  });
}

/** Adds the nodes, and returns what links call them. Without ids they go by their names, unless links count them. */
function addNodes(graph: GraphFile, { items, keys, error }: Listed, counted: boolean): string[] {
  const first = fieldsOf(items[0]);
  const idName = (counted ? ["id", "key"] : ["id", "key", "name", "label"]).find((name) => first.has(name));
  return items.map((item, index) => {
    const fields = fieldsOf(item);
    const key = keys?.[index] ?? (idName === undefined ? String(index) : keyOf(fields.get(idName)));
    if (key === undefined) throw error(`this node's ${idName} must be a string or a number`, index);
    if (keys === undefined && (idName === "id" || idName === "key")) fields.delete(idName);
    graph.node({ key, fields }, index);
    return key;
  });
}

/** Reads node-link JSON, as networkx, d3, graphology, vis, Cytoscape and JSON Graph Format have it. */
export function readNodeLink(file: DataFile, draft: Draft, reading: Reading): void {
  const { nodes, links } = findLists(file, (item) => !endsOf(item).includes(undefined) && !("x" in item));
  draft.expect(nodes?.items.length ?? 0);
  const graph = new GraphFile(draft, reading, (reason, at) => nodes?.error(reason, at) ?? file.error(reason, 0));
  const items = links?.items ?? [];
  const numbered = items.length > 0 && items.every((link) => endsOf(link).every((end) => typeof end === "number"));
  const keys = nodes === undefined ? [] : addNodes(graph, nodes, numbered);
  const seemCounted = numbered && nodes !== undefined && keys.every((key) => Number.isNaN(Number(key)));
  const by = reading.linksBy ?? (seemCounted ? "index" : "id");
  const keyAt = (end: unknown, index: number): string => {
    const key = by === "index" ? keys[Number(keyOf(end))] : keyOf(end);
    if (key && nodes === undefined && !graph.has(key)) graph.node({ key, fields: new Map() }, index);
    if (key !== undefined && graph.has(key)) return key;
    const advice = numbered && by === "id" ? "; if links count the nodes from 0, pass --links-by index" : "";
    const fault = `leads to ${describe(end)}, which is no node's ${by}${advice}`;
    throw links?.error(`this link ${end === undefined ? 'must have a "source" and a "target"' : fault}`, index);
  };
  items.forEach((link, index) => {
    const [source, target] = endsOf(link);
    graph.link(keyAt(source, index), keyAt(target, index), index);
  });
  draft.wireless = links === undefined;
  graph.finish(by === "index" ? "node-link JSON, whose links count the nodes from 0" : "node-link JSON");
}
