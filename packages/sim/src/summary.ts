const NUMBER = new Intl.NumberFormat("en-US", {
  maximumSignificantDigits: 4,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
});
const EXPONENT = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4, notation: "scientific" });

export function formatNumber(value: number): string {
  const size = Math.abs(value);
  return (size > 0 && size < 1e-6) || size >= 1e15 ? EXPONENT.format(value).toLowerCase() : NUMBER.format(value);
}

export function formatTime(milliseconds: number): string {
  return milliseconds > 0 && milliseconds < 1000
    ? `${formatNumber(milliseconds)} ms`
    : `${formatNumber(milliseconds / 1000)} s`;
}

export function formatParam(value: unknown): string {
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}

export function formatGoal(metAt: number | null): string {
  return metAt === null ? "not met" : `met at ${formatTime(metAt)}`;
}
