/** The virtual time of one step. All that an action or a deadline sets off is over within 50 ms. */
export const STEP = 1000;

// Each kind of deadline has its own place in a step, so that no two race.
export const TIMEOUT_AT = 500;
export const DEADLINE_AT = 700;
/** Its doublings fall on 150, 300, 600, 200, 400 and 800. */
export const BACKOFF = 1150;
