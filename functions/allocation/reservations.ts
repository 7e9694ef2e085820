// Makes reservations: values that are kept from the allocator until they are released or lapse.
import type { ReservationRequest } from "../../schema/contracts/allocation.ts";
import type { Quotas } from "../../schema/contracts/tenancy.ts";
import { quote } from "../../yang/engine/data.ts";
import { overQuota } from "../auth/quotas.ts";
import { newId } from "../ids.ts";
import { invalid, notFound, type Objection, Refusal, type Warning } from "../refusal.ts";
import { type ClaimRange, type Found, isHeldBack, type Probe, selectProbed } from "../store/claims.ts";
import { forbidAll, type Statement, type Store } from "../store/database.ts";
import { violates } from "../store/errors.ts";
import { untilComplete } from "../store/fetch-missing.ts";
import {
  countReservations,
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
import { Allocator, exhausted, type KnownPool } from "./allocator.ts";
import { ClaimChanges } from "./claims.ts";
import { covers, requireValue } from "./extent.ts";
import { heldBackMessage } from "./held-back.ts";
import type { Point } from "./kinds/kind.ts";
import { LITERAL_SCOPES, readScopes, type Scopes } from "./port-spaces.ts";
import { releaseExpired } from "./release.ts";
import { claimsOf } from "./reserved-claims.ts";
import { KINDS, vacancyProbes } from "./spaces.ts";

export interface Reserved {
  row: ReservationRow;
  isNew: boolean;
}

/** An import brings the id and the end that a reservation had. */
export type Restored = ReservationRequest & { id?: string; expiresAt?: number };

export interface ReserveOptions {
  isImport?: boolean;
  /** Hears of each named value that is held back. Without it, such a value is refused. */
  warn?: (warning: Warning) => void;
}

/** A request, with its pool looked up. */
interface Order {
  request: Restored;
  /** The id that it gets if it is new. */
  id: string;
  scope: string;
  pool: KnownPool;
  /** The value that it names. */
  point: Point | undefined;
  held: ReservationRow | undefined;
}

const inUse = (message: string, holder: string): Objection => ({ path: "", tag: "in-use", message, holders: [holder] });

const holdingOf = ({ holder, pool, scope = "" }: Pick<ReservationRequest, "holder" | "pool" | "scope">) => ({
  holder,
  pool,
  scope,
});
const keyOf = (request: Parameters<typeof holdingOf>[0]): string => JSON.stringify(holdingOf(request));

function toOrder(allocator: Allocator, request: Restored, id: string, held: ReservationRow | undefined): Order {
  const pool = allocator.pool(request.pool);
  if (!pool) throw notFound(`The pool ${quote(request.pool)}`);
  const { extent } = pool;
  const point = request.value === undefined ? undefined : requireValue(extent.kind, request.value, "value");
  // A prefix of another length is as good as any, so long as it lies in the pool.
  if (point && !covers(extent, point))
    throw invalid(`value: ${request.value} is outside the pool ${quote(request.pool)}.`);
  if (point && held && held.value !== KINDS[extent.kind].format(point)) {
    const message = `${quote(request.holder)} already holds ${held.value} in this pool. Release it first, or use another holder.`;
    throw new Refusal([inUse(message, request.holder)]);
  }
  return { request, id, scope: request.scope ?? "", pool, point, held };
}

async function readOrders(store: Store, allocator: Allocator, requests: Map<string, Restored>): Promise<Order[]> {
  const { db, tenant } = store;
  const names = [...new Set(requests.values().map(({ pool }) => pool))];
  const holders = selectHeldBy(tenant, [...requests.values()].map(holdingOf));
  for (;;) {
    const [expired, reserved, pools] = await db.batch([
      selectExpired(tenant, Date.now(), 1),
      holders,
      selectPools(tenant, names),
    ]);
    if (expired.length === 0) {
      const held = new Map(reserved.map((row) => [keyOf(row), row]));
      allocator.learnPools(names, pools);
      return [...requests].map(([id, request]) => toOrder(allocator, request, id, held.get(keyOf(request))));
    }
    await releaseExpired(store);
  }
}

/** Gives every order its point: the one asked for, else the next free one. */
function fill(allocator: Allocator, scopes: Scopes, unsorted: Order[]): Promise<Map<Order, Point>> {
  // What is reserved with no scope is in the way on every port, so it comes first.
  const orders = unsorted.toSorted((a, b) => Number(a.scope !== "") - Number(b.scope !== ""));
  const resolve = ({ pool, scope }: Order) => scopes.resolve(pool.extent.kind, scope);
  for (const order of orders) {
    const { request, pool, point } = order;
    if (point && !allocator.keep(pool.extent.kind, point, resolve(order)))
      throw new Refusal([inUse(`${request.value} overlaps another value of this request.`, request.holder)]);
  }
  return untilComplete([allocator], () => {
    allocator.beginPass();
    const points = new Map<Order, Point>();
    for (const order of orders) {
      const point = order.point ?? allocator.draw(order.request.pool, order.pool.extent, resolve(order));
      if (typeof point === "string") throw new Refusal([exhausted(order.request.pool, point)]);
      if (point) points.set(order, point);
    }
    return points;
  });
}

function toRow({ request, id, scope, pool, held }: Order, point: Point | undefined, now: number): ReservationRow {
  const expiresAt =
    request.ttl === undefined ? (request.expiresAt ?? held?.expiresAt ?? null) : Math.round(now + request.ttl * 1000);
  if (held) return { ...held, expiresAt };
  const { tenant, name, kind } = pool.row;
  const value = KINDS[pool.extent.kind].format(point as Point);
  return { tenant, id, pool: name, kind, scope, holder: request.holder, value, createdAt: now, expiresAt };
}

/** The probes for the values that orders name. */
const namedVacancies = (scopes: Scopes, orders: Order[]): ClaimRange[] =>
  [...Map.groupBy(orders, ({ pool, scope }) => `${pool.row.kind}/${scope}`).values()].flatMap((group) => {
    const [{ pool, scope }] = group as [Order];
    const points = group.flatMap(({ point }) => point ?? []);
    return vacancyProbes(scopes.resolve(pool.extent.kind, scope).blockingSpaces, points);
  });

const selectOccupied = (tenant: string, vacancies: ClaimRange[], heldFor?: string): Statement<Found<Probe>>[] =>
  selectProbed(
    tenant,
    vacancies.map((vacancy) => ({ ...vacancy, allowed: 0, heldFor })),
  );

/** Names the holders that `occupied` finds. If they have gone since, the request starts again. */
async function explainTaken({ db, tenant }: Store, occupied: Statement<Found<Probe>>[]): Promise<Error> {
  const all = (await db.all(occupied)).flatMap(({ claims }) => claims);
  // A reservation can be found both by its claim and by its note.
  const found = [...new Map(all.map((claim) => [`${claim.source}${claim.at} ${claim.value}`, claim])).values()].slice(
    0,
    100,
  );
  if (found.length === 0) return stale();
  const sources = found.map(({ source }) => source);
  const reservations = await db.all(selectReservations(tenant, sources));
  return new Refusal(
    found.map(({ source, at, value }) => {
      if (isHeldBack({ source })) return { ...inUse(heldBackMessage(value, at), at), rule: "held-back" };
      const holder = reservations.find(({ id }) => id === source)?.holder;
      const where = holder ? `reserved by ${quote(holder)}` : `in use at ${source}${at}`;
      return inUse(`${value} is ${where}. Choose another, or leave out the value.`, holder ?? source);
    }),
  );
}

/**
 * All of the requests, or none. A holder that asks again gets what it has, and a ttl renews it. An import takes each scope
 * by itself, since reservations on one port can have come to overlap through a later alias or one with no scope.
 */
export function reserve(
  store: Store,
  requests: Restored[],
  quotas: Quotas,
  { isImport = false, warn }: ReserveOptions = {},
): Promise<Reserved[]> {
  const { db, tenant } = store;
  if (new Set(requests.map(keyOf)).size < requests.length)
    throw invalid("allocations: a holder gets one value for each pool and scope, and one is listed twice.");
  // The ids outlive an attempt: after an outage, a reservation that is found with one is this request's own.
  const byId = new Map(requests.map((request) => [request.id ?? newId("alc"), request]));
  if (byId.size < requests.length) throw invalid("Two allocations have one id. Give each its own.");

  return retrying(async (contended) => {
    const allocator = new Allocator(store, contended);
    const orders = await readOrders(store, allocator, byId);
    const fresh = orders.filter(({ held }) => !held);
    const vlanScopes = fresh.filter(({ pool }) => pool.extent.kind === "vlan").map(({ scope }) => scope);
    const scopes = isImport ? LITERAL_SCOPES : await readScopes(store, vlanScopes);
    const points = await fill(allocator, scopes, fresh);
    const now = Date.now();
    const rows = orders.map((order) => toRow(order, points.get(order), now));
    const outcome = rows.map((row) => ({ row, isNew: byId.has(row.id) }));
    const written = rows.filter((row, index) => row.expiresAt !== orders[index]?.held?.expiresAt);
    if (written.length === 0) return outcome;

    const held = orders.flatMap((order) => order.held ?? []);
    const claims = rows.filter((_, index) => !orders[index]?.held).flatMap(claimsOf);
    const named = namedVacancies(scopes, fresh);
    const occupied = selectOccupied(tenant, named, warn || isImport ? "*" : undefined);
    const moved = [
      ...selectChangedPools(tenant, [...new Set(orders.map(({ pool }) => pool.row))]),
      ...selectChangedReservations(tenant, held),
      ...selectOccupied(tenant, allocator.vacancies),
    ];
    try {
      const [found] = await db.write([
        warn ? selectOccupied(tenant, named) : [],
        forbidAll("stale", moved),
        scopes.guards,
        // Before the refusal, so that a holder who races itself is retried and gets its own value.
        ...upsertReservations(tenant, written),
        countReservations(tenant, { by: fresh.length, quota: quotas.reservations }),
        forbidAll("refused", occupied),
        ...new ClaimChanges([], claims).statements(tenant),
      ]);
      for (const { value, at } of found.flatMap(({ claims }) => claims))
        warn?.({ rule: "held-back", path: "", message: heldBackMessage(value, at) });
      return outcome;
    } catch (error) {
      if (violates(error, "quota_reservations")) throw overQuota("reservations", quotas);
      throw violates(error, "guard_refused") ? await explainTaken(store, occupied) : error;
    }
  });
}
