// D1 has no interactive transactions. A write reads, decides, and starts again if what it read has changed.
import { refusal } from "../refusal.ts";
import { sleep } from "../time.ts";
import { Outage, Violation, violates } from "./errors.ts";

/** At four round trips each, these stay well within the 1,000 queries of one invocation. */
const MAX_ATTEMPTS = 100;

/** With their jitter, these come to between one and two seconds. */
const OUTAGE_WAITS_MS = [20, 60, 140, 280, 500];

/** Waits before another try at what a transient error has stopped. Throws any other error, and one that has lasted. */
export async function waitOut(error: unknown, earlierFailures: number): Promise<void> {
  if (!(error instanceof Outage) || error.kind !== "transient" || error.hasLasted) throw error;
  const wait = OUTAGE_WAITS_MS[earlierFailures];
  error.hasLasted = wait === undefined;
  if (wait === undefined) throw error;
  await sleep(wait * (1 + Math.random()));
}

export const stale = (): Violation => new Violation("guard_stale");

/** `attempt` is told whether an earlier one has lost a race. After an Outage it must itself find out what was written. */
export async function retrying<Result>(attempt: (contended: boolean) => Promise<Result>): Promise<Result> {
  let [races, outages] = [0, 0];
  while (races < MAX_ATTEMPTS) {
    try {
      return await attempt(races > 0);
    } catch (error) {
      if (violates(error, "guard_stale") || violates(error, "unique"))
        await sleep(Math.random() * Math.min(200, 2 ** (++races + 1)));
      else await waitOut(error, outages++);
    }
  }
  throw refusal(
    503,
    "in-use",
    "Too many other requests are changing the same thing. Nothing was written; try again.",
    "",
    { "Retry-After": "1" },
  );
}
