// Renews the claims of a tenant's stored intents, a page at a time, after an upgrade or a change of a PE's names.
import { type Session, sessionOf } from "../../auth/session.ts";
import { withAssigned } from "../../datastore/state.ts";
import { memberPesOf } from "../../elements/names.ts";
import { hasCorrectedTargets } from "../../intents/corrected-targets.ts";
import { distinct, type L2Service } from "../../intents/models.ts";
import { plainName } from "../../pe-names.ts";
import { Refusal } from "../../refusal.ts";
import type { Runtime } from "../../runtime.ts";
import type { Database } from "../../store/database.ts";
import { DatabaseFull, Outage, violates } from "../../store/errors.ts";
import { after, toKey } from "../../store/keys.ts";
import { assemble, isService } from "../../store/layout.ts";
import { advanceRecheck, type Recheck } from "../../store/recheck.ts";
import type { CurrentRecord } from "../../store/stored-record.ts";
import { selectTenant, type TenantRow } from "../../store/tenants.ts";
import { renewClaims } from "../steps.ts";
import { inParts, REVIEW_PAGE, reviewPage } from "./review-pages.ts";

/** Whether today's rules give a VPN node other route targets than those of the release that announced it. */
function isCorrected(node: CurrentRecord, head: CurrentRecord | undefined, upTo: number): boolean {
  if (!head || head === node || !isService(head) || Math.max(node.row.sequence, head.row.sequence) > upTo) return false;
  const value = assemble([head, node].map(withAssigned), head.steps.length) as L2Service;
  return hasCorrectedTargets(head.cut.name as "l2vpn" | "l3vpn", { path: head.path, value });
}

/** Whether a domain has come to own one of the record's PEs since the record was last announced. */
function isNewToDomain(record: CurrentRecord, elements: Record<string, number>): boolean {
  const { row } = record;
  const names = distinct([row.element ?? undefined, ...memberPesOf(record)]).map(plainName);
  return names.some((name) => Object.hasOwn(elements, name) && row.sequence <= (elements[name] ?? 0));
}

/** Whether an error is a record's own, and would come again. Such a record must not keep later ones from their claims. */
const isOwnFault = (error: unknown): boolean =>
  error instanceof Refusal
    ? error.status < 500
    : !(error instanceof Outage || error instanceof DatabaseFull || violates(error, "tenant_gone"));

/** Two runs may take the same page. The second then changes nothing. */
async function recheckPage(session: Session, isOver: () => boolean): Promise<void> {
  const { tenant, store, runtime } = session;
  const state: Recheck = JSON.parse(tenant.recheck ?? "");
  if (state.corrections === null) {
    await store.db.batch([advanceRecheck(tenant, { ...state, corrections: tenant.sequence })]);
    return;
  }
  const { corrections = 0, elements = {} } = state;
  const announces = (record: CurrentRecord, head: CurrentRecord | undefined): boolean =>
    isCorrected(record, head, corrections) || isNewToDomain(record, elements);
  let { paths, next } = await reviewPage(session, state.from);
  const parts = inParts<unknown>(
    paths,
    (some) => renewClaims(session, some, announces),
    isOwnFault,
    (path, error) =>
      runtime.logError(new Error(`The recheck of ${tenant.id} has passed over ${path}: ${(error as Error).message}`)),
  );
  // A page of many faulty records takes more queries than one invocation has, so a run may end within it.
  for await (const part of parts) {
    const last = part.paths.at(-1);
    if (last === undefined || last === paths.at(-1) || !isOver()) continue;
    next = after(toKey(last));
    break;
  }
  await store.db.batch([advanceRecheck(tenant, next === undefined ? undefined : { ...state, from: next })]);
}

const NO_QUOTA = Number.MAX_SAFE_INTEGER;

/** Goes on until the recheck is over or `isOver` says so. Adds the webhooks that it has given an event to `woken`. */
export async function recheck(
  runtime: Runtime,
  db: Database,
  first: TenantRow,
  woken: Set<string>,
  isOver: () => boolean,
): Promise<void> {
  for (let row: TenantRow | undefined = first; row?.recheck && row.state !== "deleting" && !isOver(); ) {
    const session = sessionOf(runtime, db, row, "owner", "recheck");
    // The tenant has not asked for these writes, so its quotas do not stop them.
    await recheckPage({ ...session, woken, quotas: { ...session.quotas, bytes: NO_QUOTA, history: NO_QUOTA } }, isOver);
    row = await db.first(selectTenant(first.id));
  }
}

/** A run ends once its invocation has made this many round trips, or the time has passed. */
export function budgetOf({ meter }: Runtime, maxTrips: number, milliseconds: number): () => boolean {
  const deadline = Date.now() + milliseconds;
  return () => meter.trips >= maxTrips || Date.now() >= deadline;
}

/** Whether a recheck is under way that a request can wait for. */
export const isShortRecheck = ({ recheck, intents }: TenantRow): boolean =>
  recheck !== null && intents <= REVIEW_PAGE.rows;

/** As far as a request can wait for it. Returns the tenant as it is then. */
export async function finishRecheck({ runtime, store: { db }, tenant, woken }: Session): Promise<TenantRow> {
  await recheck(runtime, db, tenant, woken, budgetOf(runtime, runtime.meter.trips + 60, 5000)).catch((error) => {
    // What stops the recheck, such as another intent's missing encryption key, need not stop this write.
    if (!(error instanceof Refusal)) throw error;
  });
  return (await db.first(selectTenant(tenant.id))) ?? tenant;
}
