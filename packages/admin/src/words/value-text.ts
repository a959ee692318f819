const NAME = /^[\p{L}_$][\p{L}\p{M}\p{N}_$]*$/u;

/** Only digits after the point go, or 12345.6 would read as 12350. */
function rounded(value: number, digits: number | undefined): number {
  if (digits === undefined) return value;
  return Math.abs(value) < 10 ** digits ? Number(value.toPrecision(digits)) : Math.round(value);
}

function objectText(object: object, digits: number | undefined): string {
  const fields = Object.entries(object).map(
    ([key, field]) => `${NAME.test(key) ? key : JSON.stringify(key)}: ${valueText(field, digits)}`,
  );
  return `{${fields.join(", ")}}`;
}

/**
 * A value of the API's JSON as it would be typed, with fractions rounded to `digits` if that is given. It decodes
 * nothing and needs nothing of Node's, so the dashboard uses it too.
 */
export function valueText(json: unknown, digits?: number): string {
  if (typeof json === "number") return String(rounded(json, digits));
  if (typeof json !== "object" || json === null) return JSON.stringify(json);
  if (Array.isArray(json)) return `[${tupleText(json, digits).slice(1, -1)}]`;
  const [[tag, content] = [], other] = Object.entries(json);
  switch (other === undefined && tag) {
    case "$number":
      return String(content);
    case "$bytes":
      return `bytes("${content}")`;
    case "$where":
      return `where(${content})`;
    case "$agent":
      return `agent${tupleText(content, digits)}`;
    case "$object":
      return objectText(content, digits);
    default:
      return objectText(json, digits);
  }
}

export function tupleText(json: unknown, digits?: number): string {
  return `(${[json]
    .flat()
    .map((field) => valueText(field, digits))
    .join(", ")})`;
}
