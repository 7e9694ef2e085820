// What a tenant's counters should say, for the consistency check.
import { SCANS } from "./database.ts";
import { type Source, type Sql, type Statement, sql, statement, verbatim } from "./sql.ts";
import { records, reservations, revisions, teardowns, tenants } from "./tables.ts";

export interface Tally {
  intents: number;
  bytes: number;
  /** The last key of the page. Null on the last page. */
  last: string | null;
}

/** Counts the records that followed a key as of a sequence. Those replaced since then are among the revisions. */
export function selectTally(tenant: string, sequence: number, above: string, rows: number): Statement<Tally> {
  const follows = (source: Source<"tenant" | "key">): Sql =>
    sql`${source.tenant} = ${tenant} AND ${source.key} > ${above}`;
  const counts = (source: Source<"tenant" | "key" | "sequence">): Sql =>
    sql`${follows(source)} AND ${source.key} <= (SELECT coalesce(last, char(127)) FROM edge) AND ${source.sequence} <= ${sequence}`;
  return statement`
    WITH edge AS MATERIALIZED (SELECT
      (SELECT ${records.key} FROM ${records} WHERE ${follows(records)} ORDER BY ${records.key} LIMIT 1 OFFSET ${rows - 1}) AS last)
    SELECT total(isHead) AS intents, total(size) AS bytes, (SELECT last FROM edge) AS last FROM (
      SELECT ${records.kind} IS NOT NULL AS isHead, ${records.size} FROM ${records} WHERE ${counts(records)}
      UNION ALL SELECT ${revisions.key} = ${revisions.intent}, ${revisions.size} FROM ${revisions}
        WHERE ${counts(revisions)} AND ${revisions.until} > ${sequence})`;
}

/** Reservations and open removals have no history, so only one statement can count them. It reads an index, and no row. */
export const selectMiscountedReservations = (tenant: string): Statement => statement`
  SELECT 1 FROM ${tenants} WHERE ${tenants.id} = ${tenant}
  AND (${tenants.reservations} <> (SELECT count(*) FROM ${reservations} WHERE ${reservations.tenant} = ${tenant})
    OR ${tenants.openTeardowns} <> (SELECT count(*) FROM ${teardowns} WHERE ${teardowns.tenant} = ${tenant})) ${verbatim(SCANS)}`;
