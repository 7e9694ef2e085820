// Renews the claims of a tenant's stored intents, a page at a time, after an upgrade or a change of a PE's names.
import { FaultError } from "../../yang/engine/data.ts";
import { type Session, sessionOf } from "../auth/session.ts";
import { renewClaims } from "../commit/commit.ts";
import { withAssigned } from "../datastore/state.ts";
import { hasCorrectedTargets } from "../intents/corrected-targets.ts";
import { distinct, type L2Service, type Segment } from "../intents/models.ts";
import { inParts, recordPage } from "../operations/record-pages.ts";
import { plainName } from "../pe-names.ts";
import { Refusal } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import type { Database } from "../store/database.ts";
import { TooLarge } from "../store/errors.ts";
import { assemble, isService } from "../store/layout.ts";
import { advanceRecheck, type Recheck, selectRechecking } from "../store/recheck.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { selectTenant, type TenantRow } from "../store/tenants.ts";
import { wakeUp } from "../webhooks/delivery.ts";

/** One invocation starts no page after this long, so that the last ends within the 30 s of waitUntil. */
const RUN_MS = 20_000;

/** Whether today's rules give a VPN node other route targets than those of the release that announced it. */
function isCorrected(node: CurrentRecord, head: CurrentRecord | undefined, upTo: number): boolean {
  if (!head || head === node || !isService(head) || Math.max(node.row.sequence, head.row.sequence) > upTo) return false;
  const value = assemble([head, node].map(withAssigned), head.steps.length) as L2Service;
  return hasCorrectedTargets(head.cut.name as "l2vpn" | "l3vpn", { path: head.path, value });
}

/** Whether a domain has come to own one of the record's PEs since the record was last announced. */
function isNewToDomain({ row, cut, config }: CurrentRecord, elements: Record<string, number>): boolean {
  const members = cut.name === "segment" ? ((config as Segment).member ?? []) : [];
  const names = distinct([row.element ?? undefined, ...members.map((member) => member["ne-id"])]).map(plainName);
  return names.some((name) => Object.hasOwn(elements, name) && row.sequence <= (elements[name] ?? 0));
}

/** Two runs may take the same page. The second then changes nothing. */
async function recheckPage(session: Session): Promise<void> {
  const { tenant, store, runtime } = session;
  const state: Recheck = JSON.parse(tenant.recheck ?? "");
  if (state.corrections === null) {
    await store.db.batch([advanceRecheck(tenant, { ...state, corrections: tenant.sequence })]);
    return;
  }
  const { corrections = 0, elements = {} } = state;
  const announces = (record: CurrentRecord, head: CurrentRecord | undefined): boolean =>
    isCorrected(record, head, corrections) || isNewToDomain(record, elements);
  const { paths, next } = await recordPage(session, state.from);
  await inParts<unknown>(
    paths,
    (some) => renewClaims(session, some, announces),
    // One record that cannot take its new claims must not keep all later ones from theirs.
    (error) =>
      (error instanceof Refusal && error.status < 500) || error instanceof FaultError || error instanceof TooLarge,
    (path, error) =>
      runtime.logError(new Error(`The recheck of ${tenant.id} has passed over ${path}: ${(error as Error).message}`)),
  );
  await store.db.batch([advanceRecheck(tenant, next === undefined ? undefined : { ...state, from: next })]);
}

const NO_QUOTA = Number.MAX_SAFE_INTEGER;

/** Goes on until the recheck is over or `isOver` says so. */
async function recheck(runtime: Runtime, db: Database, first: TenantRow, isOver: () => boolean): Promise<void> {
  const woken = new Set<string>();
  try {
    for (let row: TenantRow | undefined = first; row?.recheck && row.state !== "deleting" && !isOver(); ) {
      const session = sessionOf(runtime, db, row, "owner", "recheck");
      // The tenant has not asked for these writes, so its quotas do not stop them.
      await recheckPage({ ...session, woken, quotas: { ...session.quotas, bytes: NO_QUOTA, history: NO_QUOTA } });
      row = await db.first(selectTenant(first.id));
    }
  } finally {
    wakeUp(runtime, first.id, woken);
  }
}

const budgetOf = ({ meter }: Runtime, maxTrips: number): (() => boolean) => {
  const deadline = Date.now() + RUN_MS;
  return () => meter.trips >= maxTrips || Date.now() >= deadline;
};

/** After the answer has gone. The sweep finishes what this does not. */
export function recheckSoon({ runtime, store }: Session): void {
  runtime.later(async (later) => {
    const db = later.shard(store.db.shard) as Database;
    const row = await db.first(selectTenant(store.tenant));
    if (row) await recheck(later, db, row, budgetOf(later, 100));
  });
}

export async function recheckTenants(runtime: Runtime, db: Database, maxTrips: number): Promise<void> {
  const isOver = budgetOf(runtime, maxTrips);
  // In random order, so that one large tenant does not keep the others waiting.
  const rows = (await db.all(selectRechecking(200))).map((row) => ({ row, order: Math.random() }));
  for (const { row } of rows.sort((a, b) => a.order - b.order))
    await recheck(runtime, db, row, isOver).catch((error) => {
      // Such as a missing encryption key, which /healthz reports. The next sweep tries again.
      if (!(error instanceof Refusal)) runtime.logError(error);
    });
}
