// Who holds what: reservations and intents alike.
import { type Allocation, type AllocationQuery, POOL_KINDS } from "../../schema/contracts/allocation.ts";
import type { List } from "../../schema/contracts/common.ts";
import { FaultError } from "../../yang/engine/data.ts";
import { rowKeyOf } from "../allocation/claims.ts";
import { extentOf, type Interval, requireValue } from "../allocation/extent.ts";
import type { Point } from "../allocation/kinds/kind.ts";
import { requirePool } from "../allocation/pools.ts";
import { readScopes } from "../allocation/port-spaces.ts";
import { releaseExpired } from "../allocation/release.ts";
import { claimOf } from "../allocation/reserved-claims.ts";
import {
  type BlockingSpace,
  blockingSpacesOf,
  type KindName,
  positionRangeOf,
  readSpace,
  readValue,
} from "../allocation/spaces.ts";
import type { Session } from "../auth/session.ts";
import { decodeCursor, toList } from "../cursor.ts";
import { Refusal } from "../refusal.ts";
import { type HolderRow, isHeldBack, type PositionRange, selectHolders, TOP } from "../store/claims.ts";
import { locationOf, type RecordLocation } from "../store/layout.ts";
import { listReservations, type ReservationRow } from "../store/pools.ts";
import { holdsOf } from "../store/stored-record.ts";
import { toOptionalTimestamp } from "../time.ts";
import { rangeOfIntent, readAll } from "./lookup.ts";
import { readIntentPath } from "./paths.ts";

const ALL_KINDS: KindName[] = [...POOL_KINDS, "evi"];

function toAllocation({ space, source, at, value, pool, holder, expiresAt }: HolderRow): Allocation {
  const { kind = "", scope } = readSpace(space) ?? {};
  const owner = isHeldBack({ source })
    ? { id: null, type: "teardown" as const, holder: at, teardown: source }
    : holder === null
      ? { id: null, type: "intent" as const, holder: locationOf(source).intent, path: source + at }
      : { id: source, type: "reservation" as const, holder };
  return { ...owner, kind, pool, value, scope: scope || null, "expires-at": toOptionalTimestamp(expiresAt) };
}

const asHolder = (row: ReservationRow): HolderRow => ({
  ...claimOf(row),
  holder: row.holder,
  expiresAt: row.expiresAt,
});

export const showReservation = (row: ReservationRow): Allocation => toAllocation(asHolder(row));

/** Where the claims are that overlap the value, or else the pool. Without either, everywhere. */
async function positionRangesOf({ store }: Session, { pool, value, scope }: AllocationQuery): Promise<PositionRange[]> {
  const scopes = await readScopes(store, scope === undefined ? [] : [scope]);
  const spacesOf = (kind: KindName): BlockingSpace[] =>
    scopes.resolve(kind, scope).names.flatMap((name) => blockingSpacesOf(kind, name));
  const over = (kind: KindName, intervals: Interval[]): PositionRange[] =>
    intervals.flatMap(([from, to]) => spacesOf(kind).map((blocking) => positionRangeOf(blocking, from, to)));
  const at = (kind: KindName, point: Point | undefined): PositionRange[] =>
    point ? over(kind, [[point.ordinal, point.ordinal + point.span]]) : [];
  if (pool !== undefined) {
    const { kind, intervals } = extentOf(await requirePool(store, pool));
    return value === undefined ? over(kind, intervals) : at(kind, requireValue(kind, value, "value"));
  }
  if (value !== undefined) return ALL_KINDS.flatMap((kind) => at(kind, readValue(kind, value)));
  return ALL_KINDS.flatMap(spacesOf).map(({ space }) => ({ space, from: "", to: TOP }));
}

/** A reservation's holder is any text, so one that is no intent's path is no error. */
function intentNamed(holder: string): RecordLocation | undefined {
  try {
    return holder.includes("/") ? readIntentPath(holder) : undefined;
  } catch (error) {
    if (error instanceof Refusal || error instanceof FaultError) return undefined;
    throw error;
  }
}

/** All that one holder has, in the order of claims. */
async function heldBy(session: Session, holder: string): Promise<HolderRow[]> {
  const { db, tenant } = session.store;
  const reserved = await db.all(listReservations(tenant, holder, "", -1));
  const intent = intentNamed(holder);
  const records = intent ? await readAll(session, [rangeOfIntent(intent)], true) : [];
  const claimed = records.flatMap((record) => holdsOf(record).claims);
  return [...reserved.map(asHolder), ...claimed.map((claim) => ({ ...claim, holder: null, expiresAt: null }))].sort(
    (a, b) => (rowKeyOf(a) < rowKeyOf(b) ? -1 : 1),
  );
}

export async function listHolders(session: Session, query: AllocationQuery): Promise<List<Allocation>> {
  const { db, tenant } = session.store;
  const { holder, limit, cursor } = query;
  const above = decodeCursor(cursor, "", "", "", "");
  const inEveryScope = query.scope === undefined;
  await releaseExpired(session.store);
  const positionRanges = await positionRangesOf(session, query);
  const isAsked = ({ space, position }: HolderRow): boolean => {
    const name = inEveryScope ? space.split("/", 1)[0] : space;
    return positionRanges.some(({ space: asked, from, to }) => asked === name && position >= from && position <= to);
  };
  const rows =
    holder === undefined
      ? await db.all(selectHolders(tenant, positionRanges, inEveryScope, above, limit + 1))
      : (await heldBy(session, holder)).filter((row) => rowKeyOf(row) > above.join("\n") && isAsked(row));
  return toList(rows, limit, ({ space, position, owner, source }) => [space, position, owner, source], toAllocation);
}
