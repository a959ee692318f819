export { connect } from "./connect.ts";
export { toName } from "./identity.ts";
export { printFailure } from "./print-failure.ts";
export { toEmptyFolder } from "./stores/folders.ts";
export { type Place, toPlace } from "./stores/place.ts";
export { checkStore, copyStore, type StoreSummary } from "./stores/stopped-stores.ts";
