/** What a regular expression knows of a letter, and of itself. */
export interface Keyed {
  /** One key means one language. */
  readonly key: string;
  /** It has words of one shape only. */
  readonly singleton: boolean;
}

/** A border's type is a regular expression whose letters are the types of single processes or transactions. */
export type Regex<Letter> = Keyed &
  (
    | { readonly kind: "letter"; readonly letter: Letter }
    | { readonly kind: "sequence" | "union"; readonly items: readonly Regex<Letter>[] }
    | { readonly kind: "star"; readonly item: Regex<Letter> }
  );

export const NIL: Regex<never> = { kind: "sequence", items: [], key: "", singleton: true };

export function letter<Letter>(value: Letter, { key, singleton }: Keyed): Regex<Letter> {
  return { kind: "letter", letter: value, key: `${key};`, singleton };
}

/** Keys are joined by `+`, under which long strings share their parts. */
export function sequence<Letter>(parts: readonly Regex<Letter>[]): Regex<Letter> {
  const items = parts.filter((part) => part !== NIL);
  if (items.length <= 1) return items[0] ?? NIL;
  const key = items.reduce((joined, item) => joined + item.key, "");
  return { kind: "sequence", items, key, singleton: items.every(({ singleton }) => singleton) };
}

export function union<Letter>(options: readonly Regex<Letter>[]): Regex<Letter> {
  const flat = options.flatMap((option) => (option.kind === "union" ? option.items : [option]));
  const distinct = [...new Map(flat.map((option) => [option.key, option])).values()];
  if (distinct.length <= 1) return distinct[0] ?? NIL;
  const items = distinct.sort((a, b) => Number(b === NIL) - Number(a === NIL));
  return { kind: "union", items, key: `<${items.map(({ key }) => key).join("|")}>`, singleton: false };
}

export function star<Letter>(item: Regex<Letter>): Regex<Letter> {
  return item === NIL || item.kind === "star" ? item : { kind: "star", item, key: `<${item.key}>*`, singleton: false };
}

/** The leaves from left to right, going down through every node that `opens` admits. */
function* leavesOf<Letter>(regex: Regex<Letter>, opens: (node: Regex<Letter>) => boolean): Generator<Regex<Letter>> {
  const stack = [regex];
  for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
    if (node.kind === "letter" || !opens(node)) yield node;
    else for (const item of node.kind === "star" ? [node.item] : node.items.toReversed()) stack.push(item);
  }
}

export function lettersOf<Letter>(regex: Regex<Letter>): Letter[] {
  return [...leavesOf(regex, () => true)].flatMap((leaf) => (leaf.kind === "letter" ? [leaf.letter] : []));
}

/** What the outermost `;`s separate. */
export function factorsOf<Letter>(regex: Regex<Letter>): Regex<Letter>[] {
  return [...leavesOf(regex, ({ kind }) => kind === "sequence")];
}

const MOST_PRINTED = 1000;

/** An expression in the paper's notation. A very long one is cut short with an ellipsis. */
export function formatRegex<Letter>(regex: Regex<Letter>, formatLetter: (letter: Letter) => string): string {
  let room = MOST_PRINTED;
  const format = (node: Regex<Letter>, within?: Regex<Letter>["kind"]): string => {
    if (node === NIL) return "nil";
    if (--room < 0) return "…";
    if (node.kind === "letter") return formatLetter(node.letter);
    if (node.kind === "star") return `(${format(node.item, "sequence")};)*`;
    const texts: string[] = [];
    for (const item of node.items) {
      texts.push(format(item, node.kind));
      if (room < 0) break;
    }
    const text = texts.join(node.kind === "union" ? " ∪ " : ";");
    return within === undefined || within === node.kind ? text : `(${text})`;
  };
  return format(regex);
}
