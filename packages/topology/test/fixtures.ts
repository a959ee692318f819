import { join } from "node:path";
import { loadTopology } from "scel/sim";
import { divertWarnings } from "#base";
import { folder } from "../../../test/processes.ts";

/** Loads a file with this name and content. */
export function load(name, content, options) {
  return loadTopology(join(folder({ [name]: content }), name), options);
}

/** The message with which a file is refused, without the file's folder. */
export function refusal(name, content, options) {
  try {
    load(name, content, options);
  } catch (error) {
    return error.message.replace(/\S*scel-\w+[\\/]/g, "");
  }
  return "it was not refused";
}

/** The warnings that loading a file gives, without the file's folder. */
export function warningsOf(name, content, options) {
  const warnings = [];
  const restore = divertWarnings((message) => warnings.push(message.replace(/\S*scel-\w+[\\/]/g, "")));
  try {
    load(name, content, options);
  } finally {
    restore();
  }
  return warnings;
}

export const linksOf = ({ links }) => links.map((link) => link.join("-")).join(" ");
export const byId = ({ nodes }) => Object.fromEntries(nodes.map(({ id, attributes }) => [id, attributes]));
export const positionsOf = ({ nodes }) =>
  Object.fromEntries(nodes.map(({ id, attributes }) => [id, attributes.position]));
