// What export and import need of the records beyond an ordinary read and write.
import { RANKS_PER_COMMIT, updateRecords } from "./commits.ts";
import { overValues } from "./lists.ts";
import { type ContentRow, contentOf, isRecord } from "./records.ts";
import { columns, type Sql, type Statement, sql, statement } from "./sql.ts";
import { record, records, revisions } from "./tables.ts";

const selectAt = <Row>(tenant: string, keys: string[], sequence: number, now: Sql, past: Sql): Statement<Row>[] =>
  overValues(keys, (key) => [
    statement<Row>`
      SELECT ${now} FROM ${key} CROSS JOIN ${records} ON ${isRecord(tenant, key.value)} WHERE ${records.sequence} <= ${sequence}`,
    statement<Row>`
      SELECT ${past} FROM ${revisions} WHERE ${revisions.tenant} = ${tenant} AND ${revisions.until} > ${sequence}
      AND ${revisions.sequence} <= ${sequence} AND +${revisions.key} IN (SELECT ${key.value} FROM ${key})`,
  ]);

/** The records with these keys, as of a sequence. */
export const selectKeysAt = (tenant: string, keys: string[], sequence: number): Statement<ContentRow>[] =>
  selectAt(tenant, keys, sequence, contentOf(records), contentOf(revisions));

const OUTLINE = ["key", "rank", "size"] as const;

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
    sql`${columns(records, OUTLINE)}, coalesce(octet_length(${records.holds}), 0) AS holds`,
    sql`${columns(revisions, OUTLINE)}, 4 * ${revisions.size} AS holds`,
  );

/** A rank below zero, so that imported records keep their order and come before those that are created later. */
export const portableRank = (rank: number, sequence: number): number =>
  Math.max(rank - (sequence + 1) * RANKS_PER_COMMIT, Number.MIN_SAFE_INTEGER);

/** Ranks the records that the commit ending at `sequence` created. */
export const restoreRanks = (tenant: string, sequence: number, ranks: [key: string, rank: number][]): Statement[] =>
  updateRecords(
    tenant,
    ranks.map(([key, rank]) => ({ key, rank })),
    ["rank"],
    (row) => row,
    sql`${record.rank} >= ${sequence * RANKS_PER_COMMIT}`,
  );
