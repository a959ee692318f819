// This package imports no other, since the loader runs before every program and would slow its start.
export { findSource, isShared, isTypeScript } from "./find-source.ts";
export { type CompilerOptions, Projects } from "./projects.ts";
