import { wrongImports } from "./layers.ts";

const faults = wrongImports(process.argv[2] ?? ".");
console.log(faults.length === 0 ? "Imports point one way." : faults.join("\n"));
process.exitCode = faults.length === 0 ? 0 : 1;
