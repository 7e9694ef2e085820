// What the cron trigger does: it catches up on deliveries, removes what has had its time, and brings stored data up to date.
import type { Runtime } from "../runtime.ts";
import type { Database } from "../store/database.ts";
import { pruneEvents } from "../store/events.ts";
import { forgetKeys, IDEMPOTENCY_MS } from "../store/idempotency.ts";
import { selectDue, updateTenant } from "../store/tenants.ts";
import { selectDueWebhooks } from "../store/webhooks.ts";
import { enqueue } from "../webhooks/delivery.ts";
import { recheckTenants } from "./recheck.ts";
import { sealClearSecrets } from "./seal-clear-secrets.ts";
import { deleteTenant } from "./tenants.ts";

const PRUNED_AT_ONCE = 10_000;
/** What is not reached within these waits for the next sweep. */
const MAX_TRIPS = 800;

async function tidy(runtime: Runtime, db: Database, now: number): Promise<void> {
  const retention = runtime.settings.WIREBOOK_RETENTION_SECONDS * 1000;
  const [expired, aged] = await db.batch([
    selectDue("expiresAt", now, 100),
    selectDue("pruneAt", now, 200),
    ...forgetKeys(now - IDEMPOTENCY_MS),
  ]);
  for (const { id } of expired) if (runtime.meter.trips < MAX_TRIPS) await deleteTenant(db, id);
  for (const { id, pruned } of aged) {
    if (runtime.meter.trips >= MAX_TRIPS) return;
    const [[after]] = await db.batch([
      pruneEvents(id, { before: now - retention }, PRUNED_AT_ONCE),
      updateTenant(id, { pruneAt: now + Math.round(retention / 90) }),
    ]);
    if (after && after.pruned - pruned >= PRUNED_AT_ONCE) await db.batch([updateTenant(id, { pruneAt: now })]);
  }
}

export async function sweep(runtime: Runtime): Promise<void> {
  const now = Date.now();
  // One shard that is down must not hold up the others.
  await Promise.all(
    runtime.shards.map(async (db) => {
      try {
        await enqueue(
          runtime,
          (await db.all(selectDueWebhooks(now, 5000))).map(({ tenant, id }) => ({ tenant, webhook: id })),
        );
        await tidy(runtime, db, now);
        await sealClearSecrets(runtime, db, now, MAX_TRIPS);
        await recheckTenants(runtime, db, MAX_TRIPS - 200);
      } catch (error) {
        runtime.logError(error);
      }
    }),
  );
}
