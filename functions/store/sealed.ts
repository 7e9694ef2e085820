// Finding and replacing sealed values, and which encryption keys they need.
import { keyIdIn } from "../../schema/tables/sealing.ts";
import { raw, SCANS, type Statement } from "./database.ts";
import type { Budget } from "./records.ts";

/** Records come before revisions, since a write moves a value from the one to the other. */
export const SEALED_COLUMNS = [
  ["records", "secrets"],
  ["revisions", "secrets"],
  ["webhooks", "secrets"],
  ["idempotency", "answer"],
] as const;

export type SealedColumn = (typeof SEALED_COLUMNS)[number];

export interface SealedRow {
  id: number;
  tenant: string;
  sealed: string;
}

/** Among the `window` row ids that follow `above`, the first values that do not start with `prefix`. */
export const selectSealed = (
  [table, column]: SealedColumn,
  above: number,
  prefix: string,
  { window, rows, bytes }: Budget & { window: number },
): Statement<SealedRow> =>
  raw(
    `SELECT page.id, tenant, ${column} AS sealed FROM (
       SELECT id, sum(size) OVER (ORDER BY id) - size AS spent FROM (
         SELECT rowid AS id, octet_length(${column}) AS size FROM ${table}
         WHERE rowid > ?1 AND rowid <= ?2 AND substr(${column}, 1, length(?3)) <> ?3 ORDER BY rowid LIMIT ?4)
     ) page CROSS JOIN ${table} ON ${table}.rowid = page.id WHERE spent < ?5 ORDER BY page.id ${SCANS}`,
    ...[above, above + window, prefix, rows, bytes],
  );

export const selectLastRow = ([table]: SealedColumn): Statement<{ id: number | null }> =>
  raw(`SELECT max(rowid) AS id FROM ${table} ${SCANS}`);

/** Leaves a row alone if it was written meanwhile, for then it has the new key already. Its random start tells. */
export const replaceSealed = ([table, column]: SealedColumn, rows: (SealedRow & { resealed: string })[]): Statement[] =>
  rows.map(({ id, sealed, resealed }) =>
    raw(
      `UPDATE ${table} SET ${column} = ?3 WHERE rowid = ?1 AND substr(${column}, 1, 32) = ?2`,
      ...[id, sealed.slice(0, 32), resealed],
    ),
  );

/** Far more than a deployment has, so that damaged values cannot make the list long. */
const MAX_KEYS = 100;

/** The ids of the encryption keys under which a column's values are sealed, with one seek for each. */
export const selectKeyIds = ([table, column]: SealedColumn): Statement<{ id: string }> =>
  raw(
    `WITH RECURSIVE found(id) AS (
       SELECT '' UNION ALL SELECT (SELECT ${keyIdIn(column)} FROM ${table} INDEXED BY ${table}_keys
         WHERE ${column} IS NOT NULL AND ${keyIdIn(column)} > found.id ORDER BY ${keyIdIn(column)} LIMIT 1)
       FROM found WHERE id IS NOT NULL LIMIT ${MAX_KEYS})
     SELECT id FROM found WHERE id > ''`,
  );
