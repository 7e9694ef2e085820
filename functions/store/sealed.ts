// Finding and replacing sealed values, and which encryption keys they need.
import { KEY_ID_LENGTH } from "../../schema/tables/sealing.ts";
import { SCANS } from "./database.ts";
import type { Budget } from "./records.ts";
import { type Source, type Sql, type Statement, set, sql, statement, verbatim } from "./sql.ts";
import { idempotency, records, revisions, webhooks } from "./tables.ts";

export interface SealedColumn {
  table: Source<"tenant">;
  column: Sql;
  assign: (sealed: string) => Sql;
}

const sealedColumn = <Column extends string>(table: Source<"tenant"> & Source<Column>, name: Column): SealedColumn => ({
  table,
  column: table[name],
  assign: (sealed) => set<string>(table, { [name]: sealed }),
});

/** Records come before revisions, since a write moves a value from the one to the other. */
export const SEALED_COLUMNS: SealedColumn[] = [
  sealedColumn<"secrets">(records, "secrets"),
  sealedColumn<"secrets">(revisions, "secrets"),
  sealedColumn<"secrets">(webhooks, "secrets"),
  sealedColumn<"answer">(idempotency, "answer"),
];

export interface SealedRow {
  id: number;
  tenant: string;
  sealed: string;
}

/** Among the `window` row ids that follow `above`, the first values that do not start with `prefix`. */
export const selectSealed = (
  { table, column }: SealedColumn,
  above: number,
  prefix: string,
  { window, rows, bytes }: Budget & { window: number },
): Statement<SealedRow> => statement`
  SELECT page.id, ${table.tenant}, ${column} AS sealed FROM (
    SELECT id, sum(size) OVER (ORDER BY id) - size AS spent FROM (
      SELECT rowid AS id, octet_length(${column}) AS size FROM ${table}
      WHERE rowid > ${above} AND rowid <= ${above + window} AND substr(${column}, 1, ${prefix.length}) <> ${prefix}
      ORDER BY rowid LIMIT ${rows})
  ) page CROSS JOIN ${table} ON ${table}.rowid = page.id WHERE spent < ${bytes} ORDER BY page.id ${verbatim(SCANS)}`;

export const selectLastRow = ({ table }: SealedColumn): Statement<{ id: number | null }> =>
  statement`SELECT max(rowid) AS id FROM ${table} ${verbatim(SCANS)}`;

/** Leaves a row alone if it was written meanwhile, for then it has the new key already. Its random start tells. */
export const replaceSealed = (
  { table, column, assign }: SealedColumn,
  rows: (SealedRow & { resealed: string })[],
): Statement[] =>
  rows.map(
    ({ id, sealed, resealed }) => statement`
      UPDATE ${table} ${assign(resealed)} WHERE rowid = ${id} AND substr(${column}, 1, 32) = ${sealed.slice(0, 32)}`,
  );

/** Far more than a deployment has, so that damaged values cannot make the list long. */
const MAX_KEYS = 100;

/** The ids of the encryption keys under which a column's values are sealed, with one seek for each. */
export function selectKeyIds({ table, column }: SealedColumn): Statement<{ id: string }> {
  // A bound length would not match the index's expression.
  const keyId = sql`substr(${column}, 1, ${verbatim(String(KEY_ID_LENGTH))})`;
  return statement`
    WITH RECURSIVE found(id) AS (
      SELECT '' UNION ALL SELECT (SELECT ${keyId} FROM ${table} INDEXED BY ${table}_keys
        WHERE ${column} IS NOT NULL AND ${keyId} > found.id ORDER BY ${keyId} LIMIT 1)
      FROM found WHERE id IS NOT NULL LIMIT ${MAX_KEYS})
    SELECT id FROM found WHERE id > ''`;
}
