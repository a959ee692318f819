export const LIGHT = {
  floor: "#fbfcfd",
  edge: "#8b95a3",
  wall: "#39424f",
  obstacle: "#b4bcc7",
  unknown: "#dfe3e8",
  link: "#56657a",
  text: "#4b5665",
  kind0: "#e3a600",
  kind1: "#c2255c",
  kind2: "#8c5a2b",
  kind3: "#0e9aa7",
  kind4: "#5f3dc4",
  kind5: "#6b8e23",
  layer0: "#9c4fd1",
  layer1: "#12a182",
  layer2: "#e8590c",
  layer3: "#3b7be0",
};

/** The colours of everything but components, which take theirs from an attribute. */
export type Theme = Readonly<typeof LIGHT>;

export const DARK: Theme = {
  floor: "#0e141e",
  edge: "#3a465c",
  wall: "#8593ab",
  obstacle: "#333f54",
  unknown: "#1f2735",
  link: "#7f9bd0",
  text: "#aab5c8",
  kind0: "#ffd84d",
  kind1: "#ff8fb8",
  kind2: "#d9a679",
  kind3: "#4fd8d0",
  kind4: "#c3a1ff",
  kind5: "#b5d96a",
  layer0: "#b268f0",
  layer1: "#25c9a0",
  layer2: "#ff8040",
  layer3: "#5c9bff",
};

const KINDS = ["kind0", "kind1", "kind2", "kind3", "kind4", "kind5"] as const;
const LAYERS = ["layer0", "layer1", "layer2", "layer3"] as const;

/** More layers on top of each other could not be told apart. */
export const MOST_LAYERS = LAYERS.length;

export const kindColor = (theme: Theme, kind: number): string => theme[KINDS[kind % KINDS.length] ?? "kind0"];
export const layerColor = (theme: Theme, layer: number): string => theme[LAYERS[layer] ?? "layer0"];
