// Times are stored as Unix milliseconds and shown as RFC 3339.

export const toTimestamp = (time: number): string => new Date(time).toISOString();
export const toOptionalTimestamp = (time: number | null | undefined): string | null =>
  time ? toTimestamp(time) : null;

export const sleep = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds));
