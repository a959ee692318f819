import { FIRST_PAGE, type LmdbFile, WORD, wordAt } from "./lmdb-file.ts";
import { type Codec, entriesOf } from "./lmdb-tree.ts";

type Run = readonly [first: number, count: number];

/** A count of words, and then those words: a page, or minus a length and the first page of a run, or 0 for nothing. */
function runsIn(bytes: Buffer, start: number, end: number): Run[] {
  const word = (index: number): number => {
    if (start + (index + 1) * WORD > end) throw new Error("a list of free pages is longer than its record");
    return wordAt(bytes, start + index * WORD);
  };
  const runs: Run[] = [];
  const length = word(0);
  if (length < 0) throw new Error("a list of free pages has a negative length");
  for (let index = 1; index <= length; index++) {
    const entry = word(index);
    if (entry !== 0) runs.push(entry > 0 ? [entry, 1] : [word(++index), -entry]);
  }
  return runs;
}

/** The free list has a record for each transaction that freed pages. */
const FREE_LIST: Codec<number, Run[]> = {
  key: (bytes, start, end) => (end - start === WORD ? wordAt(bytes, start) : 0),
  value: runsIn,
  fewestChildren: 1,
};

/**
 * Throws unless LMDB can safely write to the file. No read depends on the list of free pages, but a write puts its
 * pages wherever that list says. The main tree must have been read, so that its pages are claimed.
 */
export function checkFreeList(file: LmdbFile): void {
  const end = file.meta.lastPage + 1;
  const unwritten: Run[] = [];
  for (const [txn, runs] of entriesOf(file, file.meta.free, FREE_LIST)) {
    if (!file.hasCommitted(txn)) throw new Error("a list of free pages is from no known commit");
    for (const [first, count] of runs) {
      if (first < FIRST_PAGE || first + count > end) throw file.fault(first, "is listed as free, and is out of range");
      file.claim(first, count);
      const start = Math.max(first, file.pages);
      if (first + count > start) unwritten.push([start, first + count - start]);
    }
  }
  // A page that is freed in the commit that first used it is never written, so a sound file may end early.
  let next = file.pages;
  for (const [first, count] of unwritten.sort(([a], [b]) => a - b)) {
    if (first !== next) throw file.fault(next, "is cut off");
    next += count;
  }
  if (next < end || end < FIRST_PAGE) throw file.fault(next, "is cut off");
}
