import type { Line, Script } from "../searching/script.ts";

/** Follows a script, and gives what was really done if that fails in the same way. Null once the time is over. */
export type Attempt = (script: Script) => Promise<Script | undefined | null>;

/** The stretches in which one actor goes on at one instant. */
function turnsOf(lines: readonly Line[]): Line[][] {
  const turns: Line[][] = [];
  for (const line of lines) {
    const last = turns.at(-1);
    if (line.actor !== undefined && last?.[0]?.actor === line.actor && last[0].time === line.time) last.push(line);
    else turns.push([line]);
  }
  return turns;
}

/** Fewer faults come first, then fewer frames that are late or lost, then fewer switches, and then fewer steps. */
function isSimpler(a: Script, b: Script): boolean {
  const costsOf = ({ lines, delays }: Script): number[] => {
    const faults = lines.filter(({ actor }) => actor === undefined);
    const long = faults.filter(({ label }) => label.startsWith("long "));
    return [faults.length, long.length, Object.keys(delays).length, turnsOf(lines).length, lines.length];
  };
  const others = costsOf(b);
  return (
    (costsOf(a)
      .map((cost, i) => cost - (others[i] as number))
      .find((difference) => difference !== 0) ?? 0) < 0
  );
}

/** The whole, then its halves, then its quarters, and so on down to each item. */
function* chunksOf<T>(items: readonly T[]): Iterable<Set<T>> {
  for (let size = items.length; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2))
    for (let from = 0; from < items.length; from += size) yield new Set(items.slice(from, from + size));
}

/** Scripts that may be simpler than the best so far, the boldest first. */
function* candidates(best: () => Script): Iterable<Script> {
  const withLines = (lines: readonly Line[]): Script => ({ ...best(), lines });
  for (const { label, time } of best().lines.filter(({ actor }) => actor === undefined)) {
    const isIt = (line: Line): boolean => line.label === label && line.time === time;
    yield withLines(best().lines.filter((line) => !isIt(line)));
    yield withLines(best().lines.map((line) => (isIt(line) ? { ...line, label: label.replace(/^long /, "") } : line)));
  }
  for (const frames of chunksOf(Object.keys(best().delays))) {
    const kept = Object.entries(best().delays).filter(([frame]) => !frames.has(frame));
    if (kept.length < Object.keys(best().delays).length) yield { ...best(), delays: Object.fromEntries(kept) };
  }
  for (const actors of chunksOf([...new Set(best().lines.flatMap(({ actor }) => actor ?? []))])) {
    const kept = best().lines.filter(({ actor }) => actor === undefined || !actors.has(actor));
    if (kept.length < best().lines.length) yield withLines(kept);
  }
  for (let at = turnsOf(best().lines).length - 1; at >= 0; at--) {
    const turns = turnsOf(best().lines);
    const turn = turns[at] ?? [];
    const { actor, time } = turn[0] ?? {};
    if (actor === undefined) continue;
    const others = turns.toSpliced(at, 1);
    const earlier = others.findLastIndex(([line], i) => i < at && line?.actor === actor && line.time === time);
    yield withLines(others.flat());
    if (earlier >= 0) {
      yield withLines(others.toSpliced(earlier + 1, 0, turn).flat());
      yield withLines(
        turns
          .toSpliced(at, 0, turns[earlier] ?? [])
          .toSpliced(earlier, 1)
          .flat(),
      );
    }
    if (turn.length > 1) yield withLines(turns.toSpliced(at, 1, turn.slice(0, -1)).flat());
  }
}

/** Finds a simpler script that fails in the same way, until none of its changes helps or the time is over. */
export async function shrink(script: Script, attempt: Attempt): Promise<Script> {
  let best = script;
  for (let before: Script | undefined; before !== best; ) {
    before = best;
    for (const candidate of candidates(() => best)) {
      const done = await attempt(candidate);
      if (done === null) return best;
      if (done !== undefined && isSimpler(done, best)) best = done;
    }
  }
  return best;
}
