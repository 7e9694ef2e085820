// History that reaches its quota loses its oldest events first. A write is refused only if an endpoint still awaits them.
import type { Session } from "../auth/session.ts";
import { refusal } from "../refusal.ts";
import { pruneEvents } from "../store/events.ts";
import { stale } from "../store/retry.ts";
import { selectTenant } from "../store/tenants.ts";

const PRUNED_AT_ONCE = 10_000;

/** For a batch that the quota has stopped. Returns what to throw: the signal to start again, if there is a point in that. */
export async function makeRoomInHistory({ store: { db }, tenant, quotas }: Session, bytes: number): Promise<Error> {
  const before = (await db.first(selectTenant(tenant.id))) ?? tenant;
  const excess = before.history + bytes - quotas.history;
  if (before.history === 0 || excess <= 0) return stale();
  // Freeing a little more spares the next writes this detour.
  const [after] = await db.all(pruneEvents(tenant.id, { bytes: excess + quotas.history / 20 }, PRUNED_AT_ONCE));
  if (after && after.pruned > before.pruned) return stale();
  return refusal(
    409,
    "resource-denied",
    `This would pass the tenant's quota of ${quotas.history} bytes of history, and an endpoint still awaits the oldest event, ${before.pruned + 1}. Let it catch up or delete it (GET /v1/webhooks), or ask the operator to raise the quota.`,
  );
}
