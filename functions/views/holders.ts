// Who holds what: reservations and intents alike.
import { type Allocation, type AllocationQuery, POOL_KINDS } from "../../schema/contracts/allocation.ts";
import type { List } from "../../schema/contracts/common.ts";
import { rowKeyOf } from "../allocation/claims.ts";
import { extentOf, type Interval, requireValue } from "../allocation/extent.ts";
import { requirePool } from "../allocation/pools.ts";
import { claimOf, releaseExpired } from "../allocation/reservations.ts";
import { type KindName, lanesOf, readSpace, readValue, scoped, stretchOf } from "../allocation/spaces.ts";
import type { Session } from "../auth/session.ts";
import { decodeCursor, toList } from "../cursor.ts";
import { type HolderRow, selectHolders, TOP } from "../store/claims.ts";
import { unpackHolds } from "../store/holds.ts";
import { placeOf } from "../store/layout.ts";
import { listReservations, type ReservationRow } from "../store/pools.ts";
import { toOptionalTimestamp } from "../time.ts";
import { rangeOfIntent, readAll } from "./lookup.ts";
import { readIntentPath } from "./paths.ts";

type Stretch = [space: string, from: string, to: string];

function toAllocation({ space, source, at, value, pool, holder, expiresAt }: HolderRow): Allocation {
  const { kind = "", scope } = readSpace(space) ?? {};
  const owner =
    holder === null
      ? { id: null, type: "intent" as const, holder: placeOf(source).intent, path: source + at }
      : { id: source, type: "reservation" as const, holder };
  return { ...owner, kind, pool, value, scope: scope || null, "expires-at": toOptionalTimestamp(expiresAt) };
}

const asHolder = (row: ReservationRow): HolderRow => ({
  ...claimOf(row),
  holder: row.holder,
  expiresAt: row.expiresAt,
});

export const showReservation = (row: ReservationRow): Allocation => toAllocation(asHolder(row));

/** Where the claims are that overlap the pool or the value. Without either, everywhere. */
async function stretchesOf({ store }: Session, { pool, value }: AllocationQuery): Promise<Stretch[]> {
  const extent = pool === undefined ? undefined : extentOf(await requirePool(store, pool));
  const kinds: KindName[] = extent ? [extent.kind] : [...POOL_KINDS, "evi"];
  return kinds.flatMap((kind): Stretch[] => {
    if (value === undefined && !extent) return lanesOf(kind).map(({ space }) => [space, "", TOP]);
    const point =
      value === undefined ? undefined : extent ? requireValue(kind, value, "value") : readValue(kind, value);
    const intervals: Interval[] = point ? [[point.ordinal, point.ordinal + point.span]] : (extent?.intervals ?? []);
    return intervals.flatMap(([from, to]) => lanesOf(kind).map((lane) => stretchOf(lane, from, to)));
  });
}

async function heldBy(session: Session, holder: string): Promise<HolderRow[]> {
  const { db, tenant } = session.store;
  const reserved = (await db.all(listReservations(tenant, holder, "", -1))).map(asHolder);
  const intent = holder.startsWith("/ietf-") && reserved.length === 0 ? readIntentPath(holder) : undefined;
  const records = intent ? await readAll(session, [rangeOfIntent(intent)], true) : [];
  const claims = records.flatMap(({ path, row }) => unpackHolds(path, row.holds).claims);
  return [...reserved, ...claims.map((claim) => ({ ...claim, holder: null, expiresAt: null }))];
}

export async function listHolders(session: Session, query: AllocationQuery): Promise<List<Allocation>> {
  const { db, tenant } = session.store;
  const { holder, scope, limit, cursor } = query;
  const above = decodeCursor(cursor, "", "", "", "");
  await releaseExpired(session.store);
  const stretches = await stretchesOf(session, query);
  const isAsked = ({ space, position }: HolderRow): boolean =>
    stretches.some(
      ([name, from, to]) =>
        (scope === undefined ? space.split("/")[0] === name : space === scoped(name, scope)) &&
        position >= from &&
        position <= to,
    );
  const rows =
    holder === undefined
      ? await db.all(selectHolders(tenant, stretches, scope, above, limit + 1))
      : (await heldBy(session, holder)).filter(isAsked);
  if (holder !== undefined) rows.sort((a, b) => (rowKeyOf(a) < rowKeyOf(b) ? -1 : 1));
  const page = rows.filter((row) => holder === undefined || rowKeyOf(row) > above.join("\n"));
  return toList(page, limit, ({ space, position, owner, source }) => [space, position, owner, source], toAllocation);
}
