// A tenant as pages of items. Each page can be imported as it is, in order.
import type { PoolKind } from "../../schema/contracts/allocation.ts";
import type { List } from "../../schema/contracts/common.ts";
import type { TransferItem } from "../../schema/contracts/transfer.ts";
import { isEmpty, type Members } from "../../yang/engine/data.ts";
import { releaseExpired } from "../allocation/reservations.ts";
import { openerOf, type Session } from "../auth/session.ts";
import { decodeCursor, encodeCursor } from "../cursor.ts";
import { byRank, type Entry } from "../store/entries.ts";
import { unpackHolds } from "../store/holds.ts";
import { only, toKey } from "../store/keys.ts";
import { listPools, listReservations } from "../store/pools.ts";
import type { RecordRow } from "../store/records.ts";
import { listWebhooks } from "../store/webhooks.ts";
import { toTimestamp } from "../time.ts";
import { readAllAt } from "../views/lookup.ts";
import { type Bookmark, walkTenant } from "../views/snapshot.ts";
import { openSecrets, SIMULATED } from "../webhooks/secrets.ts";

type Stage = (
  session: Session,
  sequence: number,
  from: Bookmark,
  limit: number,
) => Promise<{ items: TransferItem[]; next?: Bookmark }>;

const settings: Stage = async ({ store: { db }, tenant }, _, [, above], limit) => {
  const pools = await db.all(listPools(tenant.id, above, limit));
  const header: TransferItem[] =
    above === "" ? [{ type: "tenant", format: 1, asn: tenant.asn, "foreign-data": tenant.foreignData }] : [];
  const items = pools.map(
    ({ name, kind, extent }): TransferItem => ({ type: "pool", name, kind: kind as PoolKind, ...JSON.parse(extent) }),
  );
  return { items: [...header, ...items], next: pools.length === limit ? [0, pools.at(-1)?.name ?? ""] : undefined };
};

const reservations: Stage = async ({ store }, _, [, above], limit) => {
  await releaseExpired(store);
  const rows = await store.db.all(listReservations(store.tenant, undefined, above, limit));
  const items = rows.map(
    ({ pool, holder, value, scope, expiresAt }): TransferItem => ({
      ...{ type: "allocation", pool, holder, value },
      ...(scope && { scope }),
      ...(expiresAt && { "expires-at": toTimestamp(expiresAt) }),
    }),
  );
  return { items, next: rows.length === limit ? [0, rows.at(-1)?.id ?? ""] : undefined };
};

/** A circuit's parent, or a policy that another calls, may sort after it. It then comes early as well. */
async function laterTargets(
  session: Session,
  sequence: number,
  entries: Entry[],
  next: Bookmark | undefined,
): Promise<Entry[]> {
  const found = new Map<string, Entry[]>();
  const pending = next ? [...entries] : [];
  for (const { path, row } of pending) {
    const list = path.slice(0, path.lastIndexOf("=") + 1);
    for (const { target, required } of unpackHolds(path, (row as Partial<RecordRow>).holds).references) {
      if (!required || !next?.[1] || !target.startsWith(list) || toKey(target) < next[1] || found.has(target)) continue;
      found.set(target, await readAllAt(session, only(target), sequence, openerOf(session)));
      pending.push(...(found.get(target) ?? []));
    }
  }
  return [...found.values()].flat();
}

const records: Stage = async (session, sequence, from, limit) => {
  // Half a page leaves queries for the later targets.
  const { entries, next } = await walkTenant(session, sequence, from, Math.min(limit, 500), openerOf(session));
  const all = [...entries.sort(byRank), ...(await laterTargets(session, sequence, entries, next))];
  return {
    items: all.map(({ path, config, assigned }) => ({
      type: "record",
      path,
      config,
      ...(!isEmpty(assigned as Members) && { assigned: assigned as never }),
    })),
    next,
  };
};

const webhooks: Stage = async ({ store: { db, tenant }, runtime }) => {
  const items: TransferItem[] = [];
  for (const row of await db.all(listWebhooks(tenant, "", -1))) {
    if (row.url !== SIMULATED)
      items.push({
        type: "webhook",
        id: row.id,
        url: row.url,
        ...JSON.parse(row.filter),
        secret: (await openSecrets(runtime.vault, row)).current,
      });
  }
  return { items };
};

const STAGES = [settings, reservations, records, webhooks];

export async function exportPage(
  session: Session,
  limit: number,
  cursor: string | undefined,
): Promise<List<TransferItem>> {
  const [sequence, stage, ...from] = decodeCursor(cursor, session.tenant.sequence, 0, 0, "");
  const { items = [], next } = (await STAGES[stage]?.(session, sequence, from, limit)) ?? {};
  if (next) return { items, next: encodeCursor(sequence, stage, ...next) };
  return { items, next: STAGES[stage + 1] ? encodeCursor(sequence, stage + 1, 0, "") : null };
}
