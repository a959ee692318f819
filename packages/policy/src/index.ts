export { decide, type Explanation, explain } from "./decide.ts";
export type { Action, AppliedRule, Decision, Policy, PolicyRequest } from "./policy.ts";
export { parsePolicy, type SacplPolicy, sacpl } from "./sacpl.ts";
