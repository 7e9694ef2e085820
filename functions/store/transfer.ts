// What export and import need of the records beyond an ordinary read and write.
import { RANKS_PER_COMMIT } from "./commits.ts";
import { chunks, raw, type Statement } from "./database.ts";
import { CONTENT, type ContentRow } from "./records.ts";

const selectAt = <Row>(tenant: string, keys: string[], sequence: number, now: string, past = now): Statement<Row>[] =>
  chunks(keys).flatMap((chunk) =>
    [
      `SELECT ${now} FROM json_each(?2) j CROSS JOIN records r
       ON r.tenant = ?1 AND r.key = j.value WHERE r.sequence <= ?3`,
      `SELECT ${past} FROM revisions r
       WHERE r.tenant = ?1 AND r.until > ?3 AND r.sequence <= ?3 AND +r.key IN (SELECT value FROM json_each(?2))`,
    ].map((sql) => raw<Row>(sql, tenant, chunk, sequence)),
  );

/** The records with these keys, as of a sequence. */
export const selectKeysAt = (tenant: string, keys: string[], sequence: number): Statement<ContentRow>[] =>
  selectAt(tenant, keys, sequence, CONTENT);

/** The same without their content. `holds` is in bytes, and an estimate for a past revision, which keeps none. */
export const selectOutlinesAt = (
  tenant: string,
  keys: string[],
  sequence: number,
): Statement<Pick<ContentRow, "key" | "rank" | "size"> & { holds: number }>[] =>
  selectAt(
    tenant,
    keys,
    sequence,
    "r.key, r.rank, r.size, coalesce(octet_length(r.holds), 0) AS holds",
    "r.key, r.rank, r.size, 4 * r.size AS holds",
  );

/** A rank below zero, so that imported records keep their order and come before those that are created later. */
export const portableRank = (rank: number, sequence: number): number => rank - (sequence + 1) * RANKS_PER_COMMIT;

/** Ranks the records that the commit ending at `sequence` created. */
export const restoreRanks = (tenant: string, sequence: number, ranks: [key: string, rank: number][]): Statement[] =>
  chunks(ranks).map((chunk) =>
    raw(
      `UPDATE records SET rank = j.rank
       FROM (SELECT r.rowid AS id, value->>1 AS rank FROM json_each(?2) CROSS JOIN records r
             ON r.tenant = ?1 AND r.key = value->>0 WHERE r.rank >= ?3 LIMIT -1 OFFSET 0) j
       WHERE records.rowid = j.id`,
      tenant,
      chunk,
      sequence * RANKS_PER_COMMIT,
    ),
  );
