// Pools and reservations.
import type * as schema from "../../schema/tables/allocation.ts";
import type { ClaimRow } from "./claims.ts";
import { type Growth, grown } from "./commits.ts";
import { listOf, overRows, overValues } from "./lists.ts";
import { columns, insertInto, type Part, type Source, type Sql, type Statement, set, sql, statement } from "./sql.ts";
import { claims, pools, proposedReservation, reservations, tenants } from "./tables.ts";

export type PoolRow = typeof schema.pools.$inferSelect;
export type ReservationRow = typeof schema.reservations.$inferSelect;

const named = (tenant: string, name: Part): Sql => sql`${pools.tenant} = ${tenant} AND ${pools.name} = ${name}`;

export const selectPools = (tenant: string, names: string[]): Statement<PoolRow>[] =>
  overValues(
    names,
    (name) => statement<PoolRow>`
      SELECT * FROM ${pools} WHERE ${pools.tenant} = ${tenant} AND ${pools.name} IN (SELECT ${name.value} FROM ${name})`,
  );

export const listPools = (tenant: string, above: string, limit: number): Statement<PoolRow> => statement`
  SELECT * FROM ${pools} WHERE ${pools.tenant} = ${tenant} AND ${pools.name} > ${above} ORDER BY ${pools.name} LIMIT ${limit}`;

export const insertPool = (pool: PoolRow): Statement => statement`${insertInto(pools, pool)}`;

export const updatePool = (tenant: string, name: string, extent: string): Statement =>
  statement`UPDATE ${pools} ${set(pools, { extent })} WHERE ${named(tenant, name)}`;

export const deletePool = (tenant: string, name: string): Statement =>
  statement`DELETE FROM ${pools} WHERE ${named(tenant, name)}`;

export const selectChangedPools = (tenant: string, seen: PoolRow[]): Statement[] =>
  overRows(
    seen,
    ["name", "kind", "extent"],
    (pool) => statement`
      SELECT 1 FROM ${pool} WHERE NOT EXISTS (SELECT 1 FROM ${pools}
        WHERE ${named(tenant, pool.name)} AND ${pools.kind} = ${pool.kind} AND ${pools.extent} = ${pool.extent})`,
  );

/** The first values that a pool has handed out within these ranges of positions, or in these spaces under any scope. */
export function selectHandedOut(
  tenant: string,
  pool: string,
  ranges: { from: string; to: string }[],
  spaces: { space: string }[],
): Statement<Pick<ClaimRow, "source" | "at" | "value"> & { holder: string | null }> {
  const [range, wider] = [listOf(ranges, ["from", "to"]), listOf(spaces, ["space"])];
  const shown = columns(claims, ["source", "at", "value"]);
  return statement`
    SELECT found.*, (SELECT ${reservations.holder} FROM ${reservations}
      WHERE ${reservations.tenant} = ${tenant} AND ${reservations.id} = found.source) AS holder
    FROM (
      SELECT ${shown} FROM ${range} CROSS JOIN ${claims} INDEXED BY claims_pools ON ${claims.tenant} = ${tenant}
        AND ${claims.pool} = ${pool} AND ${claims.position} >= ${range.from} AND ${claims.position} < ${range.to}
      UNION ALL SELECT ${shown} FROM ${wider} CROSS JOIN ${claims} ON ${claims.tenant} = ${tenant}
        AND ${claims.space} >= ${wider.space} AND ${claims.space} < ${wider.space} || '0' WHERE +${claims.pool} = ${pool}
      LIMIT 10) found`;
}

export const selectHeldBy = (
  tenant: string,
  wanted: Pick<ReservationRow, "holder" | "pool" | "scope">[],
): Statement<ReservationRow>[] =>
  overRows(
    wanted,
    ["holder", "pool", "scope"],
    (one) => statement<ReservationRow>`
      SELECT ${reservations}.* FROM ${one} CROSS JOIN ${reservations} INDEXED BY reservations_holders
      ON ${reservations.tenant} = ${tenant} AND ${reservations.holder} = ${one.holder}
        AND ${reservations.pool} = ${one.pool} AND ${reservations.scope} = ${one.scope}`,
  );

const hasId = (tenant: string, id: Source<"value">): Sql =>
  sql`${reservations.tenant} = ${tenant} AND ${reservations.id} IN (SELECT ${id.value} FROM ${id})`;

export const selectReservations = (tenant: string, ids: string[]): Statement<ReservationRow>[] =>
  overValues(ids, (id) => statement<ReservationRow>`SELECT * FROM ${reservations} WHERE ${hasId(tenant, id)}`);

export function listReservations(
  tenant: string,
  holder: string | undefined,
  above: string,
  limit: number,
): Statement<ReservationRow> {
  // The "+" leaves the seek to the index of holders.
  const [id, isHolder] =
    holder === undefined
      ? [reservations.id, sql`true`]
      : [sql`+${reservations.id}`, sql`${reservations.holder} = ${holder}`];
  return statement`
    SELECT * FROM ${reservations} WHERE ${reservations.tenant} = ${tenant} AND ${isHolder} AND ${id} > ${above}
    ORDER BY ${id} LIMIT ${limit}`;
}

export const selectExpired = (tenant: string, now: number, limit: number): Statement<ReservationRow> => statement`
  SELECT * FROM ${reservations} WHERE ${reservations.tenant} = ${tenant} AND ${reservations.expiresAt} <= ${now} LIMIT ${limit}`;

export const selectChangedReservations = (tenant: string, seen: ReservationRow[]): Statement[] =>
  overRows(
    seen,
    ["id", "expiresAt"],
    (one) => statement`
      SELECT 1 FROM ${one} WHERE NOT EXISTS (SELECT 1 FROM ${reservations}
        WHERE ${reservations.tenant} = ${tenant} AND ${reservations.id} = ${one.id} AND ${reservations.expiresAt} IS ${one.expiresAt})`,
  );

export const countReservations = (tenant: string, growth: Growth): Statement =>
  statement`UPDATE ${tenants} ${set(tenants, { reservations: grown(tenants.reservations, growth) })} WHERE ${tenants.id} = ${tenant}`;

/** One that exists already takes the new expiry. */
export const upsertReservations = (tenant: string, rows: ReservationRow[]): Statement[] =>
  overRows(rows, ["id", "pool", "kind", "scope", "holder", "value", "createdAt", "expiresAt"], (row) => {
    const { id, pool, kind, scope, holder, value, createdAt, expiresAt } = row;
    return statement`
      ${insertInto(reservations, { tenant, id, pool, kind, scope, holder, value, createdAt, expiresAt })} FROM ${row} WHERE true
      ON CONFLICT (${reservations.tenant}, ${reservations.id}) DO UPDATE ${set(reservations, { expiresAt: proposedReservation.expiresAt })}`;
  });

export const deleteReservations = (tenant: string, ids: string[]): Statement[] =>
  overValues(ids, (id) => statement`DELETE FROM ${reservations} WHERE ${hasId(tenant, id)}`);

/** The reservations that have a claim in a space. */
export const selectClaiming = (tenant: string, space: string, limit: number): Statement<ReservationRow> => statement`
  SELECT ${reservations}.* FROM ${claims} CROSS JOIN ${reservations}
    ON ${reservations.tenant} = ${tenant} AND ${reservations.id} = ${claims.source}
  WHERE ${claims.tenant} = ${tenant} AND ${claims.space} = ${space} LIMIT ${limit}`;
