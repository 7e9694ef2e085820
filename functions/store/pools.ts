// Pools and reservations.
import { and, asc, eq, gt, sql } from "drizzle-orm";
import { pools, reservations } from "../../schema/tables/allocation.ts";
import type { ClaimRow } from "./claims.ts";
import { grown } from "./commits.ts";
import { built, chunks, orm, raw, type Statement } from "./database.ts";

export type PoolRow = typeof pools.$inferSelect;
export type ReservationRow = typeof reservations.$inferSelect;

const named = (tenant: string, name: string) => and(eq(pools.tenant, tenant), eq(pools.name, name));

export const selectPools = (tenant: string, names: string[]): Statement<PoolRow>[] =>
  chunks(names.map((name) => [name])).map((chunk) =>
    raw("SELECT * FROM pools WHERE tenant = ?1 AND name IN (SELECT value->>0 FROM json_each(?2))", tenant, chunk),
  );

export const listPools = (tenant: string, above: string, limit: number): Statement<PoolRow> =>
  built(
    orm
      .select()
      .from(pools)
      .where(and(eq(pools.tenant, tenant), gt(pools.name, above)))
      .orderBy(asc(pools.name))
      .limit(limit),
  );

export const insertPool = (pool: PoolRow): Statement => orm.insert(pools).values(pool).toSQL();

export const updatePool = (tenant: string, name: string, extent: string): Statement =>
  orm.update(pools).set({ extent }).where(named(tenant, name)).toSQL();

export const deletePool = (tenant: string, name: string): Statement =>
  orm.delete(pools).where(named(tenant, name)).toSQL();

export const selectChangedPools = (tenant: string, seen: PoolRow[]): Statement[] =>
  chunks(seen.map(({ name, kind, extent }) => [name, kind, extent])).map((chunk) =>
    raw(
      `SELECT 1 FROM json_each(?2) j WHERE NOT EXISTS
         (SELECT 1 FROM pools WHERE tenant = ?1 AND name = j.value->>0 AND kind = j.value->>1 AND extent = j.value->>2)`,
      tenant,
      chunk,
    ),
  );

/** The first values that a pool has handed out within these ranges of positions, or in these spaces under any scope. */
export const selectHandedOut = (
  tenant: string,
  pool: string,
  positionRanges: [from: string, to: string][],
  spaces: string[],
): Statement<Pick<ClaimRow, "source" | "at" | "value"> & { holder: string | null }> =>
  raw(
    `SELECT source, at, value, (SELECT holder FROM reservations WHERE tenant = ?1 AND id = source) AS holder FROM (
       SELECT c.source, c.at, c.value FROM json_each(?3) j CROSS JOIN claims c INDEXED BY claims_pools
         ON c.tenant = ?1 AND c.pool = ?2 AND c.position >= j.value->>0 AND c.position < j.value->>1
       UNION ALL SELECT c.source, c.at, c.value FROM json_each(?4) j CROSS JOIN claims c
         ON c.tenant = ?1 AND c.space >= j.value AND c.space < j.value || '0' WHERE +c.pool = ?2
       LIMIT 10)`,
    tenant,
    pool,
    JSON.stringify(positionRanges),
    JSON.stringify(spaces),
  );

export const selectHeldBy = (
  tenant: string,
  wanted: [holder: string, pool: string, scope: string][],
): Statement<ReservationRow>[] =>
  chunks(wanted).map((chunk) =>
    raw(
      `SELECT r.* FROM json_each(?2) j CROSS JOIN reservations r INDEXED BY reservations_holders
       ON r.tenant = ?1 AND r.holder = j.value->>0 AND r.pool = j.value->>1 AND r.scope = j.value->>2`,
      tenant,
      chunk,
    ),
  );

export const selectReservations = (tenant: string, ids: string[]): Statement<ReservationRow> =>
  raw(
    "SELECT * FROM reservations WHERE tenant = ?1 AND id IN (SELECT value FROM json_each(?2))",
    tenant,
    JSON.stringify(ids),
  );

export const listReservations = (
  tenant: string,
  holder: string | undefined,
  above: string,
  limit: number,
): Statement<ReservationRow> =>
  built(
    orm
      .select()
      .from(reservations)
      .where(
        and(
          eq(reservations.tenant, tenant),
          ...(holder === undefined
            ? [gt(reservations.id, above)]
            : [eq(reservations.holder, holder), sql`+id > ${above}`]),
        ),
      )
      .orderBy(holder === undefined ? asc(reservations.id) : sql`+id`)
      .limit(limit),
  );

export const selectExpired = (tenant: string, now: number, limit: number): Statement<ReservationRow> =>
  raw("SELECT * FROM reservations WHERE tenant = ?1 AND expiresAt <= ?2 LIMIT ?3", tenant, now, limit);

export const selectChangedReservations = (tenant: string, seen: ReservationRow[]): Statement[] =>
  chunks(seen.map(({ id, expiresAt }) => [id, expiresAt])).map((chunk) =>
    raw(
      "SELECT 1 FROM json_each(?2) j WHERE NOT EXISTS (SELECT 1 FROM reservations WHERE tenant = ?1 AND id = j.value->>0 AND expiresAt IS j.value->>1)",
      tenant,
      chunk,
    ),
  );

export const countReservations = (tenant: string, growth: number, quota: number): Statement =>
  raw(`UPDATE tenants SET ${grown("reservations", "?2", "?3")} WHERE id = ?1`, tenant, growth, quota);

/** One that exists already takes the new expiry. */
export const upsertReservations = (tenant: string, rows: ReservationRow[]): Statement[] =>
  chunks(
    rows.map((row) => [row.id, row.pool, row.kind, row.scope, row.holder, row.value, row.createdAt, row.expiresAt]),
  ).map((chunk) =>
    raw(
      `INSERT INTO reservations (tenant, id, pool, kind, scope, holder, value, createdAt, expiresAt)
       SELECT ?1, value->>0, value->>1, value->>2, value->>3, value->>4, value->>5, value->>6, value->>7 FROM json_each(?2) WHERE true
       ON CONFLICT (tenant, id) DO UPDATE SET expiresAt = excluded.expiresAt`,
      tenant,
      chunk,
    ),
  );

export const deleteReservations = (tenant: string, ids: string[]): Statement =>
  raw(
    "DELETE FROM reservations WHERE tenant = ?1 AND id IN (SELECT value FROM json_each(?2))",
    tenant,
    JSON.stringify(ids),
  );
