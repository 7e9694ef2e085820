// D1 has no interactive transactions. A write reads, decides, and starts again if what it read has changed.
import { refusal } from "../refusal.ts";
import { sleep } from "../time.ts";
import { Outage, Violation } from "./database.ts";

/** At four round trips each, these stay well within the 1,000 queries of one invocation. */
const MAX_ATTEMPTS = 100;
const MAX_OUTAGES = 4;

export const stale = (): Violation => new Violation("guard_stale");

/** `attempt` is told whether an earlier one has lost a race. After an Outage it must itself find out what was written. */
export async function retrying<Result>(attempt: (contended: boolean) => Promise<Result>): Promise<Result> {
  let [races, outages] = [0, 0];
  while (races < MAX_ATTEMPTS) {
    try {
      return await attempt(races > 0);
    } catch (error) {
      if (error instanceof Violation && (error.constraint === "guard_stale" || error.constraint === "unique")) races++;
      else if (!(error instanceof Outage) || ++outages > MAX_OUTAGES) throw error;
    }
    await sleep(Math.random() * Math.min(200, 2 ** (races + outages + 1)));
  }
  throw refusal(
    503,
    "in-use",
    "Too many other requests are changing the same thing. Nothing was written; try again.",
    "",
    { "Retry-After": "1" },
  );
}
