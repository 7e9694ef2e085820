// Idempotency-Key: a POST that is sent again gets the first answer, and does nothing again.
import { sha256 } from "../ids.ts";
import { invalid, refusal } from "../refusal.ts";
import type { Database } from "../store/database.ts";
import { IDEMPOTENCY_MS, markApplied, releaseKey, saveAnswer, takeKey } from "../store/idempotency.ts";
import { sleep } from "../time.ts";
import { type AppContext, bodyOf } from "./context.ts";

/** No request that is still alive has taken this long. */
const ABANDONED_MS = 60_000;
/** A repeat waits about ten seconds for the first answer. */
const WAITS_MS = [20, 50, 100, 200, 400, 800, 1500, 2000, 2000, 3000];
const MAX_ANSWER_CHARACTERS = 400_000;

interface Answer {
  status: number;
  headers: [string, string][];
  body: string | null;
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
  const { vault, id } = c.get("runtime");
  const ticket = { tenant, key: `${caller} ${header}`, request: id };
  const { pathname, search } = new URL(c.req.url);
  // Without the credentials, which are not stored, the fingerprint cannot be used to guess at a key in the body.
  const fingerprint = (
    await sha256(`${c.req.header("authorization")} ${pathname}${search} ${(await sha256(await bodyOf(c))).toHex()}`)
  ).toHex();
  await vault.prefix();

  for (let waits = 0; ; waits++) {
    const now = Date.now();
    const [, [row]] = await db.batch(takeKey(ticket, fingerprint, now, now - ABANDONED_MS, now - IDEMPOTENCY_MS));
    if (!row || row.request === id) break;
    if (row.fingerprint !== fingerprint)
      throw refusal(
        422,
        "invalid-value",
        "This Idempotency-Key was used for a different request. Use a new key for each.",
      );
    if (row.answer) {
      const { status, headers, body }: Answer = JSON.parse(await vault.open(tenant, row.answer));
      return new Response(body, { status, headers: [...headers, ["Idempotent-Replayed", "true"]] });
    }
    const wait = WAITS_MS[waits];
    if (wait === undefined) {
      const state = row.applied
        ? "has been carried out, but its answer is not at hand. Read the resource"
        : "is still under way. Try again";
      throw refusal(409, "in-use", `The first request with this Idempotency-Key ${state}.`, "", { "Retry-After": "2" });
    }
    await sleep(wait);
  }

  db.appendedToWrites = [markApplied(ticket)];
  let response: Response | undefined;
  try {
    response = await handle();
    return response;
  } finally {
    const body = response?.ok && response.body ? await response.clone().text() : null;
    const answer =
      response?.ok &&
      (body?.length ?? 0) <= MAX_ANSWER_CHARACTERS &&
      ({ status: response.status, headers: [...response.headers], body } satisfies Answer);
    await db
      .batch([answer ? saveAnswer(ticket, await vault.seal(tenant, JSON.stringify(answer))) : releaseKey(ticket)])
      .catch((error) => c.get("runtime").logError(error));
  }
}
