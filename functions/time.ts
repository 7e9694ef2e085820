// Times are stored as Unix milliseconds and shown as RFC 3339.

/** RFC 3339 has no later year. A time given with an offset can lie beyond it in UTC. */
const LAST_TIME = Date.parse("9999-12-31T23:59:59.999Z");

export const toTimestamp = (time: number): string => new Date(Math.min(time, LAST_TIME)).toISOString();
export const toOptionalTimestamp = (time: number | null | undefined): string | null =>
  time ? toTimestamp(time) : null;

export const sleep = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));
