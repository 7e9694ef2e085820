// The life of a tenant.

import type { Quotas, Tenant, TenantChange } from "../../schema/contracts/tenancy.ts";
import { quote } from "../../yang/engine/data.ts";
import { defaultPools } from "../allocation/extent.ts";
import { quotasOf } from "../auth/quotas.ts";
import { mintToken, type Session } from "../auth/session.ts";
import { newId } from "../ids.ts";
import { requireRule } from "../intents/rule-names.ts";
import { WARNING_RULES } from "../intents/rules.ts";
import { invalid, notFound, refusal } from "../refusal.ts";
import { type Runtime, shardOf } from "../runtime.ts";
import type { Database, Statement } from "../store/database.ts";
import { insertPool } from "../store/pools.ts";
import { everyTeardown, settleTeardowns } from "../store/teardowns.ts";
import {
  insertTenant,
  insertToken,
  patchedQuotas,
  purgeTenant,
  selectTenant,
  type TenantRow,
  updateTenant,
} from "../store/tenants.ts";
import { announceSync } from "../teardown/announce.ts";
import { toOptionalTimestamp, toTimestamp } from "../time.ts";

export const showTenant = (runtime: Runtime, row: TenantRow): Tenant => ({
  id: row.id,
  name: row.name,
  asn: row.asn,
  "foreign-data": row.foreignData,
  refuse: JSON.parse(row.refuse),
  teardown: row.teardown,
  rechecking: row.recheck !== null,
  shard: shardOf(row.id),
  suspended: row.state === "suspended",
  sandbox: row.expiresAt !== null,
  sequence: row.sequence,
  quotas: quotasOf(row, runtime.settings),
  usage: {
    intents: row.intents,
    bytes: row.bytes,
    history: row.history,
    reservations: row.reservations,
    pes: row.pes,
    teardowns: row.openTeardowns,
  },
  "created-at": toTimestamp(row.createdAt),
  "expires-at": toOptionalTimestamp(row.expiresAt),
});

function toRefuseSetting(rules: string[] | undefined): string | undefined {
  for (const [index, rule] of rules?.entries() ?? []) requireRule(rule, WARNING_RULES, `refuse[${index}]`);
  return rules && JSON.stringify([...new Set(rules)]);
}

/** Each isolate deals tenants to the open shards in turn, from a random start. */
let turn: number | undefined;

export function chooseShard(runtime: Runtime, wanted?: number): Database {
  const { shards, settings } = runtime;
  if (wanted !== undefined) {
    const db = runtime.shard(wanted);
    if (!db) throw invalid(`shard: this deployment has the shards ${shards.map(({ shard }) => shard).join(", ")}.`);
    return db;
  }
  const open = shards.filter(({ shard }) => !settings.WIREBOOK_CLOSED_SHARDS.includes(shard));
  turn = (turn ?? Math.floor(Math.random() * open.length)) + 1;
  const db = open[turn % open.length];
  if (!db)
    throw refusal(503, "operation-failed", "No shard takes new tenants. Add one, or change WIREBOOK_CLOSED_SHARDS.");
  return db;
}

export interface TenantOrder {
  name: string;
  asn: number;
  "foreign-data"?: TenantRow["foreignData"];
  refuse?: string[];
  teardown?: TenantRow["teardown"];
  quotas?: Partial<Quotas>;
  expiresAt?: number;
}

/** `guards` run in the same batch. */
export async function createTenant(
  db: Database,
  order: TenantOrder,
  guards: Statement[] = [],
): Promise<{ row: TenantRow; token: string }> {
  const { name, asn, "foreign-data": foreignData = "refuse", quotas = {}, expiresAt } = order;
  const [id, now] = [newId(`ten_${db.shard}`), Date.now()];
  const { token, row: owner } = await mintToken(id, "owner", "owner");
  const [[row]] = await db.write([
    insertTenant({
      id,
      name,
      asn,
      foreignData,
      state: "active",
      quotas: JSON.stringify(quotas),
      createdAt: now,
      modifiedAt: now,
      pruneAt: now,
      refuse: toRefuseSetting(order.refuse),
      teardown: order.teardown,
      recheck: null,
      mayClash: 0,
      expiresAt,
    }),
    insertToken(owner),
    ...defaultPools(id, asn, now).map(insertPool),
    ...guards,
  ]);
  return { row: row as TenantRow, token };
}

export async function requireTenant(runtime: Runtime, id: string): Promise<{ db: Database; row: TenantRow }> {
  const db = runtime.shard(shardOf(id));
  const row = await db?.first(selectTenant(id));
  if (!db || !row || row.state === "deleting") throw notFound(`The tenant ${quote(id)}`);
  return { db, row };
}

const PURGE_ROWS = 5000;
const PURGE_ROUNDS = 20;

/** The tenant is gone to its users at once. A large one's rows take a few sweeps. */
export async function deleteTenant(db: Database, id: string): Promise<void> {
  await db.batch([updateTenant(id, { state: "deleting", expiresAt: 0 })]);
  for (let round = 0; round < PURGE_ROUNDS; round++) {
    if ((await db.all(purgeTenant(id, PURGE_ROWS))).length > 0) return;
  }
}

export async function changeTenant(session: Session, change: TenantChange): Promise<TenantRow> {
  const { db, tenant: id } = session.store;
  const { name, "foreign-data": foreignData, teardown, quotas = {}, suspended } = change;
  const state = suspended === undefined ? undefined : suspended ? "suspended" : "active";
  const refuse = toRefuseSetting(change.refuse);
  const [updated, ended, [changed]] = await db.write([
    updateTenant(id, { name, foreignData, teardown, state, refuse, quotas: patchedQuotas(quotas) }),
    // The setting holds for the removals that are open, too.
    teardown ? settleTeardowns(id, everyTeardown(id)) : [],
    selectTenant(id),
  ]);
  if (updated.length === 0 || !changed) throw notFound(`The tenant ${quote(id)}`);
  await announceSync(session, ended);
  return changed;
}
