export { connect } from "./connect.ts";
export { toName } from "./identity.ts";
export { printFailure } from "./print-failure.ts";
