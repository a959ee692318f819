export { toDatum } from "./language/datum.ts";
