import type { Neighbour } from "#neighbours";
import type { Key } from "../search/frame.ts";
import type { Signal } from "./signal.ts";

export type Tell = (to: Neighbour, type: Signal["type"], depth?: number, members?: readonly Key[]) => boolean;

interface Wave {
  /** Whom to answer. The root's wave has nobody. */
  readonly asker: Neighbour | undefined;
  /** The nodes that have joined through it. This node is first if it joined by this wave. */
  readonly members: Key[];
  unanswered: number;
}

/**
 * One node's part in the tree that spans everyone within some hops of the root. Messages take their time, so a node
 * may first be reached by a long way. When a shorter one follows, it keeps its parent and reaches further.
 */
export class Tree {
  readonly parent: Neighbour | undefined;
  readonly children: Neighbour[] = [];
  readonly #key: Key;
  readonly #tell: Tell;
  readonly #waves = new Map<number, Wave>();
  #depth = -1;

  constructor(key: Key, parent: Neighbour | undefined, tell: Tell) {
    this.#key = key;
    this.parent = parent;
    this.#tell = tell;
  }

  /** Both this and `answered` give the root all the members once the tree is whole. */
  grow(depth: number, asker: Neighbour | undefined, neighbours: readonly Neighbour[]): readonly Key[] | undefined {
    const wave: Wave = { asker, members: this.#depth < 0 ? [this.#key] : [], unanswered: 0 };
    if (depth > Math.max(this.#depth, 0)) {
      wave.unanswered = neighbours.filter((other) => other !== asker && this.#tell(other, "prepare", depth - 1)).length;
      this.#waves.set(depth, wave);
    }
    this.#depth = Math.max(this.#depth, depth);
    return this.#conclude(wave, depth);
  }

  answered({ depth, members }: Signal, from: Neighbour, key: Key): readonly Key[] | undefined {
    const wave = this.#waves.get(depth + 1);
    if (wave === undefined) return undefined;
    if (members[0] === key) this.children.push(from);
    for (const member of members) wave.members.push(member);
    wave.unanswered--;
    return this.#conclude(wave, depth + 1);
  }

  #conclude({ asker, members, unanswered }: Wave, depth: number): readonly Key[] | undefined {
    if (unanswered !== 0) return undefined;
    if (asker === undefined) return members;
    this.#tell(asker, "prepared", depth, members);
    return undefined;
  }
}
