// When to try a failing endpoint again, and when to give up.
import type { Settings } from "../../schema/environment.ts";
import type { FailureState } from "../store/webhooks.ts";
import type { Sent } from "./send.ts";

const MAX_BACKOFF_MS = 3_600_000;
/** The longest that a queue message can safely be delayed. */
const MAX_RETRY_AFTER_MS = 12 * 3_600_000;

export function afterFailure(
  before: Pick<FailureState, "failures" | "failingSince">,
  { status, retryAfter = 0 }: Pick<Sent, "status" | "retryAfter">,
  settings: Settings,
  now: number,
): FailureState {
  const failingSince = before.failingSince ?? now;
  const isDead = status === 410 || now - failingSince >= settings.WIREBOOK_RETRY_SECONDS * 1000;
  const jitter = 0.75 + Math.random() / 2;
  const backoff = Math.min(MAX_BACKOFF_MS, settings.WIREBOOK_RETRY_BASE_MS * 2 ** before.failures) * jitter;
  return {
    state: isDead ? "disabled" : "active",
    failures: before.failures + 1,
    failingSince,
    retryAt: now + Math.round(Math.max(backoff, Math.min(retryAfter, MAX_RETRY_AFTER_MS))),
  };
}
