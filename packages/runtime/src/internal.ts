export { connect } from "./connect.ts";
export { printFailure } from "./print-failure.ts";
