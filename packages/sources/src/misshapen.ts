// get-tsconfig trusts the types of a tsconfig.json's values, and a wrong one gives a TypeError from its minified code.

const STRING_OR_COMMENT = /("(?:\\.|[^"\\])*")|\/\/.*|\/\*[\s\S]*?\*\//g;
const STRING_OR_LAST_COMMA = /("(?:\\.|[^"\\])*")|,(?=\s*[}\]])/g;

const isString = (value: unknown): boolean => typeof value === "string";
const isListOf = (value: unknown, fits: (item: unknown) => boolean): boolean =>
  Array.isArray(value) && value.every(fits);
const fieldsOf = (value: unknown): Record<string, unknown> => (typeof value === "object" ? { ...value } : {});

function parsed(text: string): unknown {
  try {
    return JSON.parse(text.replace(STRING_OR_COMMENT, "$1").replace(STRING_OR_LAST_COMMA, "$1").trim());
  } catch {
    return undefined;
  }
}

/** Says which value in the text of a tsconfig.json has the wrong type, if one has. */
export function misshapenValue(text: string): string | undefined {
  const config = fieldsOf(parsed(text));
  const options = fieldsOf(config.compilerOptions);
  const wrong = (fields: Record<string, unknown>, names: readonly string[], fits: (value: unknown) => boolean) =>
    names.find((name) => (fields[name] ?? undefined) !== undefined && !fits(fields[name]));
  if (wrong(options, ["paths"], (paths) => typeof paths === "object" && !Array.isArray(paths)))
    return '"paths" must be an object, as in { "@/*": ["./src/*"] }';
  for (const [pattern, value] of Object.entries(fieldsOf(options.paths))) {
    const example = JSON.stringify([isString(value) ? value : "./src/*"]);
    if (!isListOf(value, isString)) return `"${pattern}" in "paths" must be a list of strings, as in ${example}`;
  }
  const single = wrong(options, ["baseUrl", "target", "module", "outDir", "rootDir"], isString);
  if (single !== undefined) return `"${single}" must be a string`;
  const isStrings = (value: unknown): boolean => isListOf(value, isString);
  const list =
    wrong(config, ["files", "include", "exclude"], isStrings) ??
    wrong(options, ["lib", "types", "typeRoots", "rootDirs"], isStrings);
  if (list !== undefined) return `"${list}" must be a list of strings`;
  if (wrong(config, ["extends"], (value) => isString(value) || isStrings(value)))
    return '"extends" must be a string or a list of strings';
  if (wrong(config, ["references"], (value) => isListOf(value, (item) => isString(fieldsOf(item).path))))
    return '"references" must be a list, as in [{ "path": "./app" }]';
  return undefined;
}
