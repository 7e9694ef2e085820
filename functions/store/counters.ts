// What a tenant's counters should say, for the consistency check.
import { raw, SCANS, type Statement } from "./database.ts";

export interface Tally {
  intents: number;
  bytes: number;
  /** The last key of the page. Null on the last page. */
  last: string | null;
}

/** Counts the records that followed a key as of a sequence. Those replaced since then are among the revisions. */
export const selectTally = (tenant: string, sequence: number, above: string, rows: number): Statement<Tally> =>
  raw(
    `WITH edge AS MATERIALIZED (
       SELECT (SELECT key FROM records WHERE tenant = ?1 AND key > ?3 ORDER BY key LIMIT 1 OFFSET ?4 - 1) AS last)
     SELECT total(head) AS intents, total(size) AS bytes, (SELECT last FROM edge) AS last FROM (
       SELECT kind IS NOT NULL AS head, size FROM records
         WHERE tenant = ?1 AND key > ?3 AND key <= (SELECT coalesce(last, char(127)) FROM edge) AND sequence <= ?2
       UNION ALL SELECT key = intent, size FROM revisions
         WHERE tenant = ?1 AND until > ?2 AND key > ?3 AND key <= (SELECT coalesce(last, char(127)) FROM edge) AND sequence <= ?2)`,
    ...[tenant, sequence, above, rows],
  );

/** Reservations have no history, so only one statement can count them. It reads an index, and no row. */
export const selectMiscountedReservations = (tenant: string): Statement =>
  raw(
    `SELECT 1 FROM tenants WHERE id = ?1 AND reservations <> (SELECT count(*) FROM reservations WHERE tenant = ?1) ${SCANS}`,
    tenant,
  );
