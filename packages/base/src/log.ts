/** What scel needs of a logger. Pino's and bunyan's fit. */
export interface Logger {
  info(fields: object, message: string): unknown;
  warn(fields: object, message: string): unknown;
  error(fields: object, message: string): unknown;
}

/** Writes one line. `event` names its kind, for a reader that filters. It never throws. */
export type Log = (level: keyof Logger, event: string, message: string, fields?: object) => void;

/** Checks a user's logger at the border. Every line gets the `common` fields. */
export function toLog(logger: Logger, common: object): Log {
  const missing = ["info", "warn", "error"].find((level) => typeof Reflect.get(Object(logger), level) !== "function");
  if (missing !== undefined)
    throw new TypeError(`logger must have the methods info, warn and error, and lacks ${missing}`);
  return (level, event, message, fields) => {
    try {
      logger[level]({ ...common, event, ...fields }, message);
    } catch {
      // There is nowhere left to tell of it, and the runtime is in the middle of a change.
    }
  };
}
