// Finding and replacing sealed values, for a change of encryption key.
import { chunks, raw, SCANS, type Statement } from "./database.ts";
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
  chunks(rows.map(({ id, sealed, resealed }) => [id, sealed.slice(0, 32), resealed])).map((chunk) =>
    raw(
      `UPDATE ${table} SET ${column} = j.value->>2 FROM json_each(?1) j
       WHERE ${table}.rowid = j.value->>0 AND substr(${column}, 1, 32) = j.value->>1`,
      chunk,
    ),
  );
