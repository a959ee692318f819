export const ROLES = ["id", "x", "y", "z", "lon", "lat", "position", "source", "target"] as const;
export type Role = (typeof ROLES)[number];

/** The column that plays each role, counted from 0. */
export type Roles = { readonly [R in Role]?: number };

const PLACE = "(?:pos|position|coord|coordinate|loc|location|axis|utm|node)?";
const UNIT = "(?:in)?(?:[cmk]?m|meters|metres|ft|feet|px|deg|degrees)?";
const measure = (...words: string[]): RegExp => new RegExp(`^(?:${words.join("|")})${UNIT}$`);
const axis = (letter: string, ...words: string[]): RegExp => measure(`${PLACE}${letter}${PLACE}`, ...words);
const end = (words: string, suffixes: string): RegExp =>
  new RegExp(`^(?:(?:node|id)?(?:${words})(?:node|id|nodeid)?|(?:node|id|vertex|end|endpoint)(?:${suffixes}))$`);

/** The names of each role, in lower case and without punctuation. An earlier pattern wins over a later one. */
const NAMES: { readonly [R in Role]: readonly RegExp[] } = {
  id: [
    /^id$/,
    /^(?:node|mote|device|sensor|station|robot|vertex|host)(?:id|no|nr|number)?$/,
    /^(?:key|uid|uuid|identifier|mac|macaddress|eui64|address|serial)$/,
    /^(?:node|mote|device|sensor|station|host)?name$/,
    /^label$/,
  ],
  x: [axis("x", "easting"), measure("east")],
  y: [axis("y", "northing"), measure("north")],
  z: [axis("z"), measure("up")],
  lon: [/^(?:lon|lng|long|longitude)(?:deg|degrees)?$/],
  lat: [/^(?:lat|latitude)(?:deg|degrees)?$/],
  position: [/^position$/, /^(?:pos|coords?|coordinates|location|xyz?)$/],
  source: [end("source|src|from|origin|start|sender|tx|u", "1|a")],
  target: [end("target|dst|dest|destination|to|end|receiver|rx|v", "2|b")],
};

/** In a table, these are a third coordinate. In a drawing, a height is that of a node's shape. */
export const HEIGHT = axis("z", "alt|altitude|elevation|height|up");

/** A name without its case, its punctuation and a unit in brackets. */
export function squash(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\([^()]*\)$|\[[^[\]]*\]$|[^\p{L}\p{N}]/gu, "");
}

/** The roles that these names of columns or fields are known for. */
export function rolesOf(names: readonly string[]): Roles {
  const squashed = names.map(squash);
  // Without a unit, and without "east" beside it, "up" says whether a node works.
  const isFlag = (column: number): boolean =>
    /^up$/i.test(names[column] ?? "") && !squashed.some((name) => name.startsWith("east"));
  return Object.fromEntries(
    ROLES.flatMap((role) => {
      const columns = NAMES[role].map((pattern) => squashed.findIndex((name) => pattern.test(name)));
      const column = columns.find((each) => each >= 0 && !isFlag(each));
      return column === undefined ? [] : [[role, column]];
    }),
  );
}

/** The columns of a position, in order. Undefined if there are none. */
export function coordinatesOf({ x, y, z, lon, lat, position }: Roles): number[] | undefined {
  if (x !== undefined && y !== undefined) return z === undefined ? [x, y] : [x, y, z];
  if (lon !== undefined && lat !== undefined) return [lon, lat];
  return position === undefined ? undefined : [position];
}

/**
 * The picked roles, and those known by name that neither take a picked column nor compete with a picked kind of
 * position.
 */
export function withPicks(known: Roles, picked: Roles): Roles {
  const kinds: Role[][] = [["x", "y", "z"], ["lon", "lat"], ["position"], ["source", "target"]];
  const chosen = kinds.filter((kind) => kind.some((role) => role in picked)).flat();
  const taken = Object.values(picked);
  const kept = ROLES.filter((role) => role === "id" || chosen.length === 0 || chosen.includes(role))
    .map((role) => [role, known[role]] as const)
    .filter(([, column]) => column !== undefined && !taken.includes(column));
  return { ...Object.fromEntries(kept), ...picked };
}

/** What a column is called as an attribute. Its own name will not do if a component's id or position has that name. */
export function attributeName(name: string): string {
  return name === "id" || name === "position" ? `_${name}` : name;
}
