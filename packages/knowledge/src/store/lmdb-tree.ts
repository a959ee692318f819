import { type LmdbFile, NO_PAGE, PAGE, type Tree, WORD, wordAt } from "./lmdb-file.ts";

/** The fields of a node. It starts with the size of its value, or in a branch with the number of its child. */
const NODE = { flags: 4, keySize: 6, key: 8 };
/** The flag of a node whose value is on overflow pages, and what such a node holds in its place. */
const BIG = 1;
const OVERFLOW = { page: 0, txn: WORD, pages: 2 * WORD, size: 3 * WORD };
const MOST_DEPTH = 32;

/** Turns bytes into a key or a value. It must not keep them. */
type Decode<T> = (bytes: Buffer, start: number, end: number) => T;

export interface Codec<Key, Value> {
  /** Keys must compare with `<` as they do in the tree. */
  readonly key: Decode<Key>;
  readonly value: Decode<Value>;
  /** LMDB expects two in the main tree, and makes do with one in the free list. */
  readonly fewestChildren: number;
}

/** Where the nodes of a page start. They must fill its end exactly, or a write would put a new node over an old one. */
function nodesOf(file: LmdbFile, page: number, bytes: Buffer, leaf: boolean): number[] {
  const [lower, upper] = [PAGE.body + bytes.readUInt16LE(PAGE.lower), PAGE.body + bytes.readUInt16LE(PAGE.upper)];
  const malformed = (): Error => file.fault(page, "is malformed");
  if (lower % 2 !== 0 || lower > upper || upper > bytes.length) throw malformed();
  const nodes: number[] = [];
  for (let at = PAGE.body; at < lower; at += 2) nodes.push(PAGE.body + bytes.readUInt16LE(at));
  let end = upper;
  for (const node of Uint32Array.from(nodes).sort()) {
    if (node !== end || node + NODE.key > bytes.length) throw malformed();
    const flags = bytes.readUInt16LE(node + NODE.flags);
    if (flags > (leaf ? BIG : 0)) throw malformed();
    const valueSize = !leaf ? 0 : flags === BIG ? OVERFLOW.size : bytes.readUInt32LE(node);
    const size = NODE.key + bytes.readUInt16LE(node + NODE.keySize) + valueSize;
    end += size + (size % 2);
  }
  if (end !== bytes.length) throw malformed();
  return nodes;
}

/** The overflow pages that a node points to at `at`, up to the end of their value. */
function overflowOf(file: LmdbFile, page: number, bytes: Buffer, at: number, size: number): Buffer {
  const [first, count] = [wordAt(bytes, at + OVERFLOW.page), wordAt(bytes, at + OVERFLOW.pages)];
  const fits = PAGE.body + size <= count * file.pageSize && count <= file.pages;
  if (!fits || !file.hasCommitted(wordAt(bytes, at + OVERFLOW.txn))) throw file.fault(page, "is malformed");
  const run = file.load(first, "overflow", Buffer.allocUnsafe(PAGE.body + size), count);
  // An overflow page holds the length of its run in place of the bounds of its free space.
  if (run.readUInt32LE(PAGE.lower) !== count) throw file.fault(first, "is malformed");
  return run;
}

/** The entries of one of LMDB's B-trees, in order. It throws at whatever would mislead a later search or write. */
export function* entriesOf<Key extends string | number, Value>(
  file: LmdbFile,
  tree: Tree,
  codec: Codec<Key, Value>,
): Generator<[Key, Value]> {
  if (tree.depth > MOST_DEPTH || (tree.depth === 0) !== (tree.root === NO_PAGE))
    throw new Error("data.mdb gives a tree an impossible depth");
  const levels = Array.from({ length: tree.depth }, () => Buffer.alloc(file.pageSize));
  let entries = 0;
  /** The last key, and the last branch key that has come since. The next key is above one, and not below the other. */
  let [last, least]: (Key | undefined)[] = [];

  function* visit(page: number, level: number): Generator<[Key, Value]> {
    const leaf = level === tree.depth - 1;
    const bytes = file.load(page, leaf ? "leaf" : "branch", levels[level] as Buffer);
    const nodes = nodesOf(file, page, bytes, leaf);
    if (nodes.length < (leaf ? 1 : codec.fewestChildren)) throw file.fault(page, "has too few entries");
    for (const node of nodes) {
      const keyEnd = node + NODE.key + bytes.readUInt16LE(node + NODE.keySize);
      // A search never looks at the first key of a branch.
      const key = leaf || node !== nodes[0] ? codec.key(bytes, node + NODE.key, keyEnd) : undefined;
      if (key !== undefined && ((last !== undefined && key <= last) || (least !== undefined && key < least)))
        throw file.fault(page, "has keys out of order");
      const number = bytes.readUInt32LE(node);
      if (leaf && key !== undefined) {
        [last, least] = [key, undefined];
        entries++;
        if (bytes.readUInt16LE(node + NODE.flags) !== BIG) yield [key, codec.value(bytes, keyEnd, keyEnd + number)];
        else yield [key, codec.value(overflowOf(file, page, bytes, keyEnd, number), PAGE.body, PAGE.body + number)];
      } else {
        least = key ?? least;
        yield* visit(number, level + 1);
      }
    }
  }

  if (tree.depth > 0) yield* visit(tree.root, 0);
  if (entries !== tree.entries) throw new Error(`data.mdb has ${entries} entries, and should have ${tree.entries}`);
}
