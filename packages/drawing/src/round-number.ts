/** The least of 1, 2 and 5 times a power of ten that is at least this positive number. */
export function roundUp(value: number): number {
  const exponent = Math.floor(Math.log10(value));
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((round) => round >= value) ?? value;
}

/** A number of few digits, such as those of `roundUp`, as a label. */
export function formatRound(value: number): string {
  const plain = value === 0 || (value >= 1e-4 && value < 1e7);
  return plain ? value.toLocaleString("en-US", { maximumSignificantDigits: 3 }) : value.toExponential();
}
