// Checks the invariants on one page of a table. A page is checked in one batch, so parallel writes cannot make a breach appear.
import type { Claim } from "./claims.ts";
import { claimedAt, type Walk } from "./invariants.ts";
import { overRows } from "./lists.ts";
import { join, type Sql, type Statement, sql, statement } from "./sql.ts";
import { claims, reservations } from "./tables.ts";

export interface Breach {
  invariant: string;
  detail: string;
}

export interface PageEnd {
  /** JSON: the key of its last row. */
  last: string;
  isFull: number;
}

export const MAX_BREACHES = 20;
const PAGE_WEIGHT = 4_000_000;

const rowsAbove = (tenant: string, { table, key, columns }: Walk, above: Walk["start"]): Sql =>
  sql`SELECT rowid AS id, ${columns} FROM ${table} WHERE ${table.tenant} = ${tenant} AND (${key}) > (${join(above)})`;

/** Where the page that follows `above` ends: at `rows`, or once it is heavy. No row if the table has no more. */
export function selectPageEnd(tenant: string, walk: Walk, above: Walk["start"], rows: number): Statement<PageEnd> {
  const found = sql`${rowsAbove(tenant, walk, above)} ORDER BY ${walk.key} LIMIT ${rows}`;
  const numbered = sql`SELECT *, row_number() OVER (ORDER BY ${walk.pageKey}) AS place FROM (${found}) page`;
  const weighed = sql`SELECT *, coalesce(${walk.weight?.(tenant) ?? 0}, 0) AS weight FROM (${numbered}) page`;
  return statement`
    SELECT json_array(${walk.pageKey}) AS last, place = ${rows} OR spent + weight >= ${PAGE_WEIGHT} AS isFull
    FROM (SELECT *, total(weight) OVER (ORDER BY place) - weight AS spent FROM (${weighed})) page
    WHERE spent < ${PAGE_WEIGHT} ORDER BY place DESC LIMIT 1`;
}

/** The breaches among the rows above one key, up to and with another. */
export const selectBreaches = (
  tenant: string,
  walk: Walk,
  above: Walk["start"],
  last: Walk["start"],
): Statement<Breach>[] =>
  Object.entries(walk.invariants(tenant)).map(
    ([name, query]) => statement<Breach>`
      WITH page AS MATERIALIZED (${rowsAbove(tenant, walk, above)} AND (${walk.key}) <= (${join(last)}))
      SELECT DISTINCT ${name} AS invariant, detail FROM (${query}) LIMIT ${MAX_BREACHES}`,
  );

/** Those of the reservations that still stand, and lack their claim. */
export const selectUnclaimed = (tenant: string, expected: Claim[]): Statement<Breach>[] =>
  overRows(
    expected,
    ["source", "space", "position", "value"],
    (row) => statement<Breach>`
      SELECT 'reservation-unclaimed' AS invariant, ${reservations.id} AS detail FROM ${row} CROSS JOIN ${reservations}
        ON ${reservations.tenant} = ${tenant} AND ${reservations.id} = ${row.source} AND ${reservations.value} = ${row.value}
      WHERE NOT ${claimedAt(tenant, row, sql`${claims.owner} = '' AND ${claims.source} = ${row.source}`)} LIMIT ${MAX_BREACHES}`,
  );
