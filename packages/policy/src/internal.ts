export { type Basis, basisOf } from "./basis.ts";
export * from "./check/check.ts";
export { MOST_COMPARED } from "./check/idle-rules.ts";
export * from "./decide.ts";
export { FrozenRequest } from "./decider.ts";
export * from "./policy.ts";
export { CompiledPolicy } from "./sacpl.ts";
