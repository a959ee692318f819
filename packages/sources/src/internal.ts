export { findSource, isShared, isTypeScript } from "./find-source.ts";
export { type CompilerOptions, Projects } from "./projects.ts";
