export { toBorder } from "./run/run.ts";
