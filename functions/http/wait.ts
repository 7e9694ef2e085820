// ?wait=: holds an answer back until the tenant's events make it worth giving. D1 cannot notify, so it is asked.
import { takeFromBucket } from "../auth/quotas.ts";
import { lastSequenceOf } from "../auth/sequences.ts";
import { renewSession, type Session } from "../auth/session.ts";
import { sleep } from "../time.ts";

/** How often memory is checked for a commit of this isolate, which costs no query. */
const TICK_MS = 20;
/** How often D1 is asked for the commits of other isolates. */
const ASK_MS = 1000;
/** The pause after a read that was in vain, or each commit of a busy tenant would cost every waiting request one. */
const REST_MS = 200;
/** Half of what D1 allows an invocation. The rest is room for the last read. */
const MAX_TRIPS = 500;

export interface Look<Answer> {
  answer: Answer;
  /** Whether it is what the caller waits for. */
  isFinal: boolean;
  /** The last event that it takes in. It is read again once the tenant has a later one. */
  sequence: number;
}

/** Waiting has a bucket of its own, so that it can neither multiply the tenant's rate nor use that up. */
const mayAsk = ({ tenant, quotas }: Session): boolean =>
  takeFromBucket(`wait ${tenant.id}`, quotas["requests-per-second"], quotas.burst) === 0;

/**
 * Gives the first final answer, or the last one when the time or the queries are spent.
 * Nothing holds a GET, so Cloudflare may end it when its client goes. Locally it runs out its time.
 * The token is checked again before each read, and `look` gets the session as it is then, with the last look's sequence.
 */
export async function waitFor<Answer>(
  first: Session,
  request: Request,
  seconds: number,
  look: (session: Session, seen?: number) => Promise<Look<Answer>>,
): Promise<Answer> {
  const end = Date.now() + seconds * 1000;
  let [session, last] = [first, await look(first)];
  let [askedAt, restUntil] = [Date.now(), 0];
  while (!last.isFinal && Date.now() < end && first.runtime.meter.trips < MAX_TRIPS) {
    await sleep(TICK_MS);
    const now = Date.now();
    const isBehind = Math.max(session.tenant.sequence, lastSequenceOf(session.tenant.id)) > last.sequence;
    const isDue = now >= end || (isBehind ? now >= restUntil : now >= askedAt + ASK_MS);
    if (!isDue) continue;
    askedAt = now;
    if (mayAsk(session)) {
      session = await renewSession(session, request);
      if (session.tenant.sequence > last.sequence) last = await look(session, last.sequence);
    }
    if (isBehind) restUntil = Date.now() + REST_MS;
  }
  return last.answer;
}
