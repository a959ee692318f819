// npm run faults [COUNT [FIRST]] runs the fault test on many seeds.
import { faultsOf } from "./faults.ts";

const [count = 10_000, first = 1] = process.argv.slice(2).map(Number);
const totals = { failed: 0, puts: 0, gets: 0, takes: 0, doubts: 0 };
for (let seed = first; seed < first + count; seed++) {
  const { faults, ledger } = await faultsOf(seed);
  for (const fault of faults.slice(0, 3)) console.log(fault);
  totals.failed += faults.length > 0 ? 1 : 0;
  totals.puts += ledger?.sent.size ?? 0;
  totals.gets += ledger?.gets.length ?? 0;
  totals.takes += ledger?.takes.length ?? 0;
  totals.doubts += ledger?.doubts.size ?? 0;
}
console.log(`${count} seeds from ${first}:`, totals);
process.exitCode = totals.failed > 0 ? 1 : 0;
