// Finding and replacing sealed values, for a change of encryption key.
import { raw, SCANS, type Statement } from "./database.ts";

export const SEALED_COLUMNS = [
  ["records", "secrets"],
  ["revisions", "secrets"],
  ["webhooks", "secrets"],
  ["idempotency", "answer"],
] as const;

type SealedColumn = (typeof SEALED_COLUMNS)[number];

export interface SealedRow {
  id: number;
  tenant: string;
  sealed: string;
}

/** The next values above a row id that do not start with `prefix`. */
export const selectSealed = (
  [table, column]: SealedColumn,
  above: number,
  prefix: string,
  limit: number,
): Statement<SealedRow> =>
  raw(
    `SELECT rowid AS id, tenant, ${column} AS sealed FROM ${table} WHERE rowid > ?1 AND substr(${column}, 1, length(?2)) <> ?2 ORDER BY rowid LIMIT ?3 ${SCANS}`,
    above,
    prefix,
    limit,
  );

/** Leaves the row alone if it was written meanwhile, for then it has the new key already. */
export const replaceSealed = ([table, column]: SealedColumn, { id, sealed }: SealedRow, resealed: string): Statement =>
  raw(`UPDATE ${table} SET ${column} = ?3 WHERE rowid = ?1 AND ${column} = ?2`, id, sealed, resealed);
