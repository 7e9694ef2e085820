import * as z from "zod";
import {
  Allocation,
  AllocationQuery,
  NewAllocation,
  NewAllocations,
  NewPoolBody,
  Pool,
  PoolChange,
  type ReservationRequest,
  Scope,
} from "../../../schema/contracts/allocation.ts";
import { listOf, PageQuery } from "../../../schema/contracts/common.ts";
import { createPool, measurePool, measurePools, removePool, requirePool, resizePool } from "../../allocation/pools.ts";
import { release } from "../../allocation/release.ts";
import { reserve } from "../../allocation/reservations.ts";
import type { Session } from "../../auth/session.ts";
import { decodeCursor, toList } from "../../cursor.ts";
import { listHolders, showReservation } from "../../datastore/holders.ts";
import { addWarnings } from "../../http/warnings.ts";
import { invalid, type Warning } from "../../refusal.ts";
import { listPools } from "../../store/pools.ts";
import { route } from "../route.ts";

async function answerReserved(
  { store, quotas, tenant }: Session,
  requests: ReservationRequest[],
  show: (items: Allocation[]) => unknown,
): Promise<Response> {
  const warnings: Warning[] = [];
  const warn = JSON.parse(tenant.refuse).includes("held-back") ? undefined : (one: Warning) => warnings.push(one);
  const reserved = await reserve(store, requests, quotas, { warn });
  const status = reserved.some(({ isNew }) => isNew) ? 201 : 200;
  const response = Response.json(show(reserved.map(({ row }) => showReservation(row))), { status });
  addWarnings(response.headers, warnings);
  return response;
}

export const allocationRoutes = [
  route({
    id: "createPool",
    method: "POST",
    path: "/v1/pools",
    access: "manage",
    summary: "Create a pool",
    body: NewPoolBody,
    statuses: [201],
    response: Pool,
    handle: async ({ session: { store, quotas }, body: { name, kind, ...extent } }) =>
      measurePool(store, await createPool(store, name, kind, extent, quotas)),
  }),
  route({
    id: "listPools",
    method: "GET",
    path: "/v1/pools",
    access: "read",
    summary: "List the pools, with their utilisation",
    query: PageQuery,
    response: listOf(Pool),
    async handle({ session: { store }, query: { limit, cursor } }) {
      const { items, next } = toList(
        await store.db.all(listPools(store.tenant, decodeCursor(cursor, "")[0], limit + 1)),
        limit,
        ({ name }) => [name],
        (row) => row,
      );
      return { items: await measurePools(store, items), next };
    },
  }),
  route({
    id: "getPool",
    method: "GET",
    path: "/v1/pools/{name}",
    access: "read",
    summary: "Read a pool, with its utilisation outside any scope and in each, or in the one given",
    query: z.strictObject({ scope: Scope.optional() }),
    response: Pool,
    handle: async ({ session: { store }, params, query }) =>
      measurePool(store, await requirePool(store, params.name), query.scope),
  }),
  route({
    id: "resizePool",
    method: "PATCH",
    path: "/v1/pools/{name}",
    access: "manage",
    summary: "Grow or shrink a pool, by giving all of its ranges or its prefix",
    body: PoolChange,
    response: Pool,
    async handle({ session: { store }, params, body: { name, kind, ...extent } }) {
      const pool = await requirePool(store, params.name);
      if ((name ?? pool.name) !== pool.name || (kind ?? pool.kind) !== pool.kind)
        throw invalid("A pool's name and kind cannot change. Create another.");
      await resizePool(store, params.name, extent);
      return measurePool(store, await requirePool(store, params.name));
    },
  }),
  route({
    id: "deletePool",
    method: "DELETE",
    path: "/v1/pools/{name}",
    access: "manage",
    summary: "Delete a pool that has no value handed out",
    handle: ({ session, params }) => removePool(session.store, params.name),
  }),
  route({
    id: "reserve",
    method: "POST",
    path: "/v1/pools/{name}/allocations",
    access: "write",
    summary: "Reserve a given value or the next free one. A holder that asks again gets the same.",
    body: NewAllocation,
    statuses: [201, 200],
    response: Allocation,
    handle: ({ session, params, body }) => answerReserved(session, [{ ...body, pool: params.name }], ([item]) => item),
  }),
  route({
    id: "reserveAll",
    method: "POST",
    path: "/v1/allocations",
    access: "write",
    summary: "Reserve several values, from any pools: all or none",
    body: NewAllocations,
    statuses: [201, 200],
    response: listOf(Allocation),
    handle: ({ session, body }) => answerReserved(session, body.allocations, (items) => ({ items, next: null })),
  }),
  route({
    id: "listAllocations",
    method: "GET",
    path: "/v1/allocations",
    access: "read",
    summary: "Look up who holds what, reservations and intents alike",
    query: AllocationQuery,
    response: listOf(Allocation),
    handle: ({ session, query }) => listHolders(session, query),
  }),
  route({
    id: "release",
    method: "DELETE",
    path: "/v1/allocations/{id}",
    access: "write",
    summary: "Release a reservation",
    handle: ({ session, params }) => release(session.store, params.id),
  }),
];
