// A tenant as pages of items. Each page can be imported as it is, in order.

import type { PoolKind } from "../../schema/contracts/allocation.ts";
import type { List } from "../../schema/contracts/common.ts";
import type { ItemOf, TransferItem } from "../../schema/contracts/transfer.ts";
import { defaultPools } from "../allocation/extent.ts";
import { releaseExpired } from "../allocation/release.ts";
import type { Session } from "../auth/session.ts";
import { decodeCursor, encodeCursor } from "../cursor.ts";
import type { WalkPosition } from "../events/snapshot.ts";
import { readPePage } from "../inventory/read.ts";
import { listPools, listReservations, selectPools } from "../store/pools.ts";
import { listWebhooks } from "../store/webhooks.ts";
import { readTeardownItems } from "../teardown/transfer.ts";
import { toTimestamp } from "../time.ts";
import { openSecrets, SIMULATED } from "../webhooks/secrets.ts";
import { countFitting, firstPage, type Size, sizeOf } from "./page-size.ts";
import { recordPage } from "./record-pages.ts";

type Stage = (
  session: Session,
  sequence: number,
  from: WalkPosition,
  limit: number,
) => Promise<{ items: TransferItem[]; next?: WalkPosition }>;

/** A new tenant is born with the default pools, so the header names those that this one has deleted. */
async function headerOf({ store: { db }, tenant }: Session): Promise<TransferItem> {
  const defaults = defaultPools(tenant.id, tenant.asn, 0).map(({ name }) => name);
  const kept = await db.all(selectPools(tenant.id, defaults));
  const refuse: string[] = JSON.parse(tenant.refuse);
  return {
    type: "tenant",
    format: 1,
    asn: tenant.asn,
    "foreign-data": tenant.foreignData,
    "deleted-pools": defaults.filter((name) => !kept.some((pool) => pool.name === name)),
    ...(refuse.length > 0 && { refuse }),
    ...(tenant.teardown !== "delivered" && { teardown: tenant.teardown }),
  };
}

const settings: Stage = async (session, _, [, above], limit) => {
  const pools = await session.store.db.all(listPools(session.tenant.id, above, limit));
  const items = firstPage(
    pools.map(
      ({ name, kind, extent }): TransferItem => ({ type: "pool", name, kind: kind as PoolKind, ...JSON.parse(extent) }),
    ),
  );
  const isLast = items.length === pools.length && pools.length < limit;
  return {
    items: above === "" ? [await headerOf(session), ...items] : items,
    next: isLast ? undefined : [0, pools[items.length - 1]?.name ?? ""],
  };
};

const reservations: Stage = async ({ store }, _, [, above], limit) => {
  await releaseExpired(store);
  const rows = await store.db.all(listReservations(store.tenant, undefined, above, limit));
  const all = rows.map(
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
  const items = firstPage(all);
  const isLast = items.length === rows.length && rows.length < limit;
  return { items, next: isLast ? undefined : [0, rows[items.length - 1]?.id ?? ""] };
};

const inventory: Stage = async ({ store }, _, [, above], limit) => {
  const { pes, isLast } = await readPePage(store, above, limit);
  const all = pes.map(({ entry }): TransferItem => ({ type: "pe", ...entry }));
  const count = countFitting(all.map((item, index) => sizeOf(item, pes[index]?.size)));
  return {
    items: all.slice(0, count),
    next: isLast && count === all.length ? undefined : [0, pes[count - 1]?.name ?? ""],
  };
};

/** A filter can have 600 KB. */
const WEBHOOKS_AT_ONCE = 10;

const webhooks: Stage = async ({ store: { db, tenant }, runtime }, _, [, from], limit) => {
  const items: ItemOf<"webhook">[] = [];
  const sizes: Size[] = [];
  for (let above = from; ; ) {
    const rows = await db.all(listWebhooks(tenant, above, WEBHOOKS_AT_ONCE));
    for (const row of rows.filter(({ url }) => url !== SIMULATED)) {
      const { current: secret } = await openSecrets(runtime.vault, row);
      const item: ItemOf<"webhook"> = { type: "webhook", id: row.id, url: row.url, ...JSON.parse(row.filter), secret };
      sizes.push(sizeOf(item));
      if (items.length === limit || countFitting(sizes) < sizes.length)
        return { items, next: [0, items.at(-1)?.id ?? ""] };
      items.push(item);
    }
    if (rows.length < WEBHOOKS_AT_ONCE) return { items };
    above = rows.at(-1)?.id ?? "";
  }
};

const teardowns: Stage = async ({ store }, _, from, limit) => {
  const read = await readTeardownItems(store, from, limit);
  const items = firstPage(read.items.map(({ item }) => item));
  return {
    items,
    next: read.isLast && items.length === read.items.length ? undefined : read.items[items.length - 1]?.key,
  };
};

/** A cursor holds a stage's place in this list, so a new one goes at its end. */
const STAGES: Stage[] = [settings, reservations, recordPage, webhooks, inventory, teardowns];

/** The inventory says which PE a record is on, so it comes before them. */
const ORDER: Stage[] = [settings, reservations, inventory, recordPage, teardowns, webhooks];

function stageAfter({ tenant }: Session, stage: Stage): Stage | undefined {
  const isEmpty = (one: Stage): boolean =>
    (one === inventory && tenant.pes === 0) || (one === teardowns && tenant.openTeardowns === 0);
  return ORDER.slice(ORDER.indexOf(stage) + 1).find((one) => !isEmpty(one));
}

/** Without secrets it shows what a reader may see, and so needs no encryption key. */
export async function exportPage(
  owner: Session,
  limit: number,
  cursor: string | undefined,
  withSecrets = true,
): Promise<List<TransferItem>> {
  const session: Session = withSecrets ? owner : { ...owner, role: "reader" };
  const [sequence, stage, ...from] = decodeCursor(cursor, session.tenant.sequence, 0, 0, "");
  const run = STAGES[stage];
  if (!run) return { items: [], next: null };
  // An endpoint cannot be imported without its secret.
  const isLeftOut = run === webhooks && !withSecrets;
  const { items, next } = isLeftOut ? { items: [], next: undefined } : await run(session, sequence, from, limit);
  if (next) return { items, next: encodeCursor(sequence, stage, ...next) };
  const following = stageAfter(session, run);
  return { items, next: following ? encodeCursor(sequence, STAGES.indexOf(following), 0, "") : null };
}
