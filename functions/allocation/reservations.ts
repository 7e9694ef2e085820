// Reservations: values that are kept from the allocator until they are released or lapse.
import type { PoolKind, Wish } from "../../schema/contracts/allocation.ts";
import type { Quotas } from "../../schema/contracts/tenancy.ts";
import { quote } from "../../yang/engine/data.ts";
import { overQuota } from "../auth/quotas.ts";
import { newId } from "../ids.ts";
import { invalid, notFound, type Objection, Refusal } from "../refusal.ts";
import type { Claim } from "../store/claims.ts";
import { type ClaimRow, selectProbed } from "../store/claims.ts";
import { forbid, type Store, violates } from "../store/database.ts";
import {
  countReservations,
  deleteReservations,
  type PoolRow,
  type ReservationRow,
  selectChangedPools,
  selectChangedReservations,
  selectExpired,
  selectHeldBy,
  selectPools,
  selectReservations,
  upsertReservations,
} from "../store/pools.ts";
import { retrying, stale } from "../store/retry.ts";
import { Allocator, exhausted, vacancyProbes } from "./allocator.ts";
import { ClaimChanges } from "./claims.ts";
import { covers, type Extent, requireValue } from "./extent.ts";
import type { Point } from "./kinds/kind.ts";
import { KINDS, lanesOf, locate } from "./spaces.ts";

export function claimOf({ id, kind, value, scope, pool }: ReservationRow): Claim {
  const spot = locate(kind as PoolKind, KINDS[kind as PoolKind].parse(value) as Point, scope);
  return { ...spot, owner: "", source: id, at: "", value, pool, mode: "note" };
}

async function remove({ db, tenant }: Store, rows: ReservationRow[]): Promise<void> {
  await db.batch([
    ...selectChangedReservations(tenant, rows).map((query) => forbid("stale", query)),
    deleteReservations(
      tenant,
      rows.map(({ id }) => id),
    ),
    countReservations(tenant, -rows.length, 0),
    ...new ClaimChanges(rows.map(claimOf), []).statements(tenant),
  ]);
}

/** Runs before anything that an expired reservation could affect, so expiry needs no timer. */
export const releaseExpired = (store: Store): Promise<void> =>
  retrying(async () => {
    for (;;) {
      const rows = await store.db.all(selectExpired(store.tenant, Date.now(), 2000));
      if (rows.length === 0) return;
      await remove(store, rows);
    }
  });

export function release(store: Store, id: string): Promise<void> {
  let seen = false;
  return retrying(async () => {
    const rows = await store.db.all(selectReservations(store.tenant, [id]));
    if (rows.length === 0 && seen) return;
    seen = true;
    if (rows.length > 0) await remove(store, rows);
    if (!rows.some(({ expiresAt }) => (expiresAt ?? Infinity) > Date.now()))
      throw notFound(`The allocation ${quote(id)}`);
  });
}

export interface Reserved {
  row: ReservationRow;
  isNew: boolean;
}

/** A wish, with its pool looked up. */
interface Order {
  wish: Wish;
  scope: string;
  extent: Extent;
  point: Point | undefined;
  held: ReservationRow | undefined;
}

const inUse = (message: string, holder: string): Objection => ({ path: "", tag: "in-use", message, holders: [holder] });

const keyOf = ({ holder, pool, scope = "" }: Pick<Wish, "holder" | "pool" | "scope">): string =>
  JSON.stringify([holder, pool, scope]);

function toOrder(allocator: Allocator, wish: Wish, held: ReservationRow | undefined): Order {
  const pool = allocator.pool(wish.pool);
  if (!pool) throw notFound(`The pool ${quote(wish.pool)}`);
  const { extent } = pool;
  const point = wish.value === undefined ? undefined : requireValue(extent.kind, wish.value, "value");
  // A prefix of another length is as good as any, so long as it lies in the pool.
  if (point && !covers(extent, point)) throw invalid(`value: ${wish.value} is outside the pool ${quote(wish.pool)}.`);
  if (point && held && held.value !== KINDS[extent.kind].format(point)) {
    throw new Refusal([
      inUse(
        `${quote(wish.holder)} already holds ${held.value} in this pool. Release it first, or use another holder.`,
        wish.holder,
      ),
    ]);
  }
  allocator.used.add(pool.row);
  return { wish, scope: wish.scope ?? "", extent, point, held };
}

/** Gives every new order its point: the one asked for, else the next free one. */
async function fill(store: Store, allocator: Allocator, orders: Order[]): Promise<Point[]> {
  for (;;) {
    allocator.begin([], []);
    for (const { wish, extent, point, scope } of orders) {
      if (point && !allocator.keep(extent.kind, point, scope))
        throw new Refusal([inUse(`${wish.value} overlaps another value of this request.`, wish.holder)]);
    }
    const points = orders.map(({ wish, extent, point, scope }) => point ?? allocator.draw(wish.pool, extent, scope));
    const failed = orders[points.indexOf("exhausted")];
    if (failed) throw new Refusal([exhausted(failed.wish.pool)]);
    if (!allocator.isWaiting) return points as Point[];
    if (await allocator.fetch(store)) throw stale();
  }
}

async function describeTaken({ db, tenant }: Store, found: ClaimRow[]): Promise<Objection[]> {
  const reservations = await db.all(
    selectReservations(
      tenant,
      found.map(({ source }) => source),
    ),
  );
  return found.map(({ source, at, value }) => {
    const holder = reservations.find(({ id }) => id === source)?.holder;
    return inUse(
      `${value} is ${holder ? `reserved by ${quote(holder)}` : `in use at ${source}${at}`}. Choose another, or leave out the value.`,
      holder ?? source,
    );
  });
}

/** All of the wishes, or none. A holder that asks again gets what it has, and a ttl renews it. */
export function reserve(store: Store, wishes: Wish[], quotas: Quotas): Promise<Reserved[]> {
  const { db, tenant } = store;
  const ids = wishes.map(() => newId("alc"));
  if (new Set(wishes.map(keyOf)).size < wishes.length)
    throw invalid("allocations: a holder gets one value for each pool and scope, and one is listed twice.");
  const names = [...new Set(wishes.map(({ pool }) => pool))];
  const holders = selectHeldBy(
    tenant,
    wishes.map(({ holder, pool, scope = "" }) => [holder, pool, scope]),
  );

  return retrying(async (contended) => {
    const now = Date.now();
    const [expired, ...results] = await db.batch([
      selectExpired(tenant, now, 1),
      ...holders,
      ...selectPools(tenant, names),
    ]);
    if (expired.length > 0) {
      await releaseExpired(store);
      throw stale();
    }
    const held = new Map(
      (results.splice(0, holders.length).flat() as ReservationRow[]).map((row) => [keyOf(row), row]),
    );
    const allocator = new Allocator(contended);
    allocator.learnPools(names, results.flat() as PoolRow[]);
    const orders = wishes.map((wish) => toOrder(allocator, wish, held.get(keyOf(wish))));
    const pools = [...allocator.used];
    const fresh = orders.filter((order) => !order.held);
    const points = await fill(store, allocator, fresh);
    const rows = orders.map((order, index): ReservationRow => {
      const { wish, scope, extent, held: old } = order;
      const expiresAt = wish.ttl === undefined ? (old?.expiresAt ?? null) : Math.round(now + wish.ttl * 1000);
      const value = old?.value ?? KINDS[extent.kind].format(points[fresh.indexOf(order)] as Point);
      return {
        tenant,
        id: ids[index] ?? "",
        pool: wish.pool,
        kind: extent.kind,
        scope,
        holder: wish.holder,
        value,
        createdAt: now,
        ...old,
        expiresAt,
      };
    });
    // After an outage, a reservation that is found with this request's id is this request's own.
    const outcome = rows.map((row, index) => ({ row, isNew: row.id === ids[index] }));
    const written = rows.filter((row, index) => row.expiresAt !== orders[index]?.held?.expiresAt);
    if (written.length === 0) return outcome;

    const asked = fresh.flatMap(({ extent, point, scope }) =>
      point ? vacancyProbes(lanesOf(extent.kind, scope), point) : [],
    );
    const [drawn, given] = [allocator.vacancies, asked].map((probes) =>
      selectProbed(
        tenant,
        probes.map((probe) => ({ ...probe, allowed: 0 })),
      ),
    );
    const guards = [
      ...selectChangedPools(tenant, pools),
      ...selectChangedReservations(tenant, [...held.values()]),
      ...(drawn ?? []),
    ];
    try {
      await db.write([
        ...guards.map((query) => forbid("stale", query)),
        countReservations(tenant, fresh.length, quotas.reservations),
        ...upsertReservations(tenant, written),
        ...(given ?? []).map((query) => forbid("refused", query)),
        ...new ClaimChanges([], rows.filter((_, index) => !orders[index]?.held).map(claimOf)).statements(tenant),
      ]);
      return outcome;
    } catch (error) {
      if (violates(error, "quota_reservations")) throw overQuota("reservations", quotas);
      if (!violates(error, "guard_refused")) throw error;
      const found = (await db.flat(given ?? [])).flatMap((row) => JSON.parse(row.found) as ClaimRow[]).slice(0, 100);
      throw found.length > 0 ? new Refusal(await describeTaken(store, found)) : stale();
    }
  });
}
