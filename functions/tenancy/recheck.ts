// Runs the recheck of tenants' intents in the background.
import type { Session } from "../auth/session.ts";
import { budgetOf, recheck } from "../commit/recheck/recheck.ts";
import { Refusal } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import type { Database } from "../store/database.ts";
import { selectRechecking } from "../store/recheck.ts";
import { selectTenant, type TenantRow } from "../store/tenants.ts";
import { wakeUp } from "../webhooks/delivery.ts";

/** One invocation starts no page after this long, so that the last ends within the 30 s of waitUntil. */
const RUN_MS = 20_000;

async function run(runtime: Runtime, db: Database, tenant: TenantRow, isOver: () => boolean): Promise<void> {
  const woken = new Set<string>();
  try {
    await recheck(runtime, db, tenant, woken, isOver);
  } finally {
    wakeUp(runtime, tenant.id, woken);
  }
}

/** After the answer has gone. The sweep finishes what this does not. */
export function recheckSoon({ runtime, store }: Session): void {
  runtime.later(async (later) => {
    const db = later.shard(store.db.shard) as Database;
    const row = await db.first(selectTenant(store.tenant));
    if (row) await run(later, db, row, budgetOf(later, 100, RUN_MS));
  });
}

export async function recheckTenants(runtime: Runtime, db: Database, maxTrips: number): Promise<void> {
  const isOver = budgetOf(runtime, maxTrips, RUN_MS);
  // In random order, so that one large tenant does not keep the others waiting.
  const rows = (await db.all(selectRechecking(200))).map((row) => ({ row, order: Math.random() }));
  for (const { row } of rows.sort((a, b) => a.order - b.order))
    await run(runtime, db, row, isOver).catch((error) => {
      // Such as a missing encryption key, which /healthz reports. The next sweep tries again.
      if (!(error instanceof Refusal)) runtime.logError(error);
    });
}
