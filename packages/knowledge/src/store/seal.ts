import { checker, schema as s } from "#base";
import { SUM_LENGTH } from "./checksum.ts";

/** The key of the seal. A disk keeps this record to itself. */
export const SEAL_KEY = "seal";

const MODULUS = 2 ** 48;

const checkSeal = checker(s.record({ store: s.token, commit: s.count, records: s.count, sum: s.count }), "the seal");

const numberOf = (value: string): number => Number.parseInt(value.slice(0, SUM_LENGTH), 16);

/**
 * Sums up all the other records of a store, and is rewritten in each commit. A record's own checksum shows that the
 * record was once written. The seal shows that these are the records of one commit, with none missing or outdated.
 */
export class Seal {
  /** Tells this store and its copies from all others. */
  store: string = crypto.randomUUID();
  /** How many commits have been sealed. */
  commit = 0;
  records = 0;
  sum = 0;

  /** Counts a value, which starts with its checksum. */
  add(value: string): void {
    this.records++;
    this.sum = (this.sum + numberOf(value)) % MODULUS;
  }

  remove(value: string): void {
    this.records--;
    this.sum = (this.sum + MODULUS - numberOf(value)) % MODULUS;
  }

  /** Continues from the seal that was stored. It throws unless that one sums up the values counted here. */
  resume(text: string): void {
    const { store, commit, records, sum } = checkSeal(JSON.parse(text));
    if (records !== this.records) throw new Error(`it has ${this.records} records, and should have ${records}`);
    if (sum !== this.sum) throw new Error("its records are not all from the same commit");
    [this.store, this.commit] = [store, commit];
  }
}
