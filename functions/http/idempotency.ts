// Idempotency-Key: a POST that is sent again gets the first answer, and does nothing again.
import { sha256 } from "../ids.ts";
import { invalid, refusal } from "../refusal.ts";
import type { Database } from "../store/database.ts";
import {
  IDEMPOTENCY_MS,
  type IdempotencyRow,
  insertApplied,
  markApplied,
  releaseKey,
  selectKey,
  type Ticket,
  takeKey,
} from "../store/idempotency.ts";
import { sleep } from "../time.ts";
import { type AppContext, bodyOf } from "./context.ts";
import { replayAnswer, saveAnswer } from "./saved-answers.ts";

/** No request that is still alive has taken this long. */
const ABANDONED_MS = 60_000;
/** A repeat waits about ten seconds for the first answer. */
const WAITS_MS = [20, 50, 100, 200, 400, 800, 1500, 2000, 2000, 3000];
/** A tenant's saved answers may take as much as its `bytes` quota, and at least this. */
const MIN_ALLOWANCE = 2_000_000;

/** No batch spans two shards, so a write to another leaves its mark there. This brings such a mark to the key's shard. */
async function fetchMark(
  db: Database,
  others: Database[],
  { tenant, key }: Ticket,
): Promise<IdempotencyRow | undefined> {
  const marks = await Promise.all(others.map((other) => other.first(selectKey(tenant, key))));
  const mark = marks.find((row) => row && row.startedAt >= Date.now() - IDEMPOTENCY_MS);
  if (mark) await db.batch([insertApplied(mark, mark.startedAt)]);
  return mark;
}

/** Keys are the caller's own, or a reader could replay an owner's answer. A refusal is not remembered. */
export async function idempotently(
  c: AppContext,
  db: Database,
  tenant: string,
  caller: string,
  handle: () => Promise<Response>,
): Promise<Response> {
  const header = c.req.header("idempotency-key");
  if (header === undefined || c.req.method !== "POST" || /[?&]dry-run=true/.test(c.req.url)) return handle();
  if (header === "" || header.length > 255) throw invalid("Idempotency-Key takes 1 to 255 characters, such as a UUID.");
  const [runtime, session] = [c.get("runtime"), c.get("session")];
  const { vault, id } = runtime;
  const { pathname, search } = new URL(c.req.url);
  // Without the credentials, which are not stored, the fingerprint cannot be used to guess at a key in the body.
  const fingerprint = (
    await sha256(`${c.req.header("authorization")} ${pathname}${search} ${(await sha256(await bodyOf(c))).toHex()}`)
  ).toHex();
  const ticket = { tenant, key: `${caller} ${header}`, request: id, fingerprint };
  const allowance = Math.max(session?.quotas.bytes ?? 0, MIN_ALLOWANCE);
  // Only the admin, who has no session, writes to more than one shard.
  const others = session ? [] : runtime.shards.filter((other) => other !== db);
  await vault.prefix();

  for (let waits = 0; ; waits++) {
    const now = Date.now();
    const { removed, taker } = await db.batch(takeKey(ticket, allowance, now, now - ABANDONED_MS));
    const row = (removed[0] && (await fetchMark(db, others, ticket))) ?? taker[0];
    if (!row)
      throw refusal(
        409,
        "resource-denied",
        `The answers kept for this tenant's Idempotency-Keys have reached ${allowance} bytes, so nothing was done. Each is kept for 24 hours. Send this later or without a key, or ask the operator to raise the quota of bytes.`,
      );
    if (row.request === id) break;
    if (row.fingerprint !== fingerprint)
      throw refusal(
        422,
        "invalid-value",
        "This Idempotency-Key was used for a different request. Use a new key for each.",
      );
    const replayed = await replayAnswer(vault, db, row);
    if (replayed) return replayed;
    const wait = WAITS_MS[waits];
    if (wait === undefined || row.startedAt < now - ABANDONED_MS) {
      const state = row.applied
        ? "has been carried out, but its answer is not at hand. Read the resource"
        : "is still under way. Try again";
      throw refusal(409, "in-use", `The first request with this Idempotency-Key ${state}.`, "", { "Retry-After": "2" });
    }
    await sleep(wait);
  }

  db.appendedToWrites = [markApplied(ticket)];
  for (const other of others) other.appendedToWrites = [insertApplied(ticket, Date.now())];
  let response: Response | undefined;
  try {
    response = await handle();
    return response;
  } finally {
    try {
      if (response?.ok) await saveAnswer(vault, db, ticket, allowance, response);
      // A write that failed with a lost connection may have landed all the same.
      else if (!(await fetchMark(db, others, ticket))) await db.batch([releaseKey(ticket)]);
    } catch (error) {
      runtime.logError(error);
    }
  }
}
