import { parseProgram } from "scel/agapia";

export const TICK = "Tick = module{listen nil}{read x:sn}{ new y:tn; y = x; x = x - 1; }{speak y:tn}{write x:sn}\n";
export const COUNTDOWN = `${TICK}Main = while_t(x > 0){ Tick }`;

/** A module's text. The borders that are left out are nil. */
export const module = ({ listen = "nil", read = "nil", speak = "nil", write = "nil" }, code = "") =>
  `module{listen ${listen}}{read ${read}}{ ${code} }{speak ${speak}}{write ${write}}`;

export const main = (text, options = {}) => parseProgram(`Main = ${text}`, options);

/** What a piece of code leaves in `out`. */
export async function result(code, options = {}) {
  return (await main(module({ write: "out" }, code)).run(options)).south[0].out;
}

/** The error that a promise is rejected with. */
export const failure = (promise) =>
  promise.then(
    () => undefined,
    (error) => error,
  );
