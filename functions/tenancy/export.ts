// A tenant as pages of items. Each page can be imported as it is, in order.
import type { PoolKind } from "../../schema/contracts/allocation.ts";
import type { List } from "../../schema/contracts/common.ts";
import type { ItemOf, TransferItem } from "../../schema/contracts/transfer.ts";
import { defaultPools } from "../allocation/extent.ts";
import { releaseExpired } from "../allocation/reservations.ts";
import { openerOf, type Session } from "../auth/session.ts";
import { decodeCursor, encodeCursor } from "../cursor.ts";
import { type WalkPosition, walkTenant } from "../events/snapshot.ts";
import { listPools, listReservations, selectPools } from "../store/pools.ts";
import { portableRank } from "../store/transfer.ts";
import { listWebhooks } from "../store/webhooks.ts";
import { toTimestamp } from "../time.ts";
import { openSecrets, SIMULATED } from "../webhooks/secrets.ts";
import { laterTargets } from "./later-targets.ts";

type Stage = (
  session: Session,
  sequence: number,
  from: WalkPosition,
  limit: number,
) => Promise<{ items: TransferItem[]; next?: WalkPosition }>;

/** A new tenant is born with the default pools, so the header names those that this one has deleted. */
async function headerOf({ store: { db }, tenant }: Session): Promise<TransferItem> {
  const defaults = defaultPools(tenant.id, tenant.asn, 0).map(({ name }) => name);
  const kept = await db.flat(selectPools(tenant.id, defaults));
  return {
    type: "tenant",
    format: 1,
    asn: tenant.asn,
    "foreign-data": tenant.foreignData,
    "deleted-pools": defaults.filter((name) => !kept.some((pool) => pool.name === name)),
  };
}

const settings: Stage = async (session, _, [, above], limit) => {
  const pools = await session.store.db.all(listPools(session.tenant.id, above, limit));
  const items = pools.map(
    ({ name, kind, extent }): TransferItem => ({ type: "pool", name, kind: kind as PoolKind, ...JSON.parse(extent) }),
  );
  if (above === "") items.unshift(await headerOf(session));
  return { items, next: pools.length === limit ? [0, pools.at(-1)?.name ?? ""] : undefined };
};

const reservations: Stage = async ({ store }, _, [, above], limit) => {
  await releaseExpired(store);
  const rows = await store.db.all(listReservations(store.tenant, undefined, above, limit));
  const items = rows.map(
    ({ id, pool, holder, value, scope, expiresAt }): TransferItem => ({
      type: "allocation",
      id,
      pool,
      holder,
      value,
      ...(scope && { scope }),
      ...(expiresAt && { "expires-at": toTimestamp(expiresAt) }),
    }),
  );
  return { items, next: rows.length === limit ? [0, rows.at(-1)?.id ?? ""] : undefined };
};

const intents: Stage = async (session, sequence, from, limit) => {
  const { records, next } = await walkTenant(session, sequence, from, limit, openerOf(session));
  const early = next?.[1] ? await laterTargets(session, sequence, records, next[1]) : [];
  const items = [...records, ...early].map(
    ({ path, config, assigned, row }): TransferItem => ({
      type: "record",
      path,
      rank: portableRank(row.rank, sequence),
      config,
      ...(Object.keys(assigned).length > 0 && { assigned: assigned as ItemOf<"record">["assigned"] }),
    }),
  );
  return { items, next };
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

const STAGES = [settings, reservations, intents, webhooks];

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
