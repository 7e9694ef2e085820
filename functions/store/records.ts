// Reading records, now or as they were at a sequence.
import type { records } from "../../schema/tables/datastore.ts";
import { chunks, raw, type Statement, type Store } from "./database.ts";
import { after, type KeyRange } from "./keys.ts";

type Row = typeof records.$inferSelect;

/** What a past revision has too. */
export type ContentRow = Pick<Row, "key" | "sequence" | "size" | "rank" | "element" | "body" | "assigned" | "secrets">;

export type RecordRow = ContentRow &
  Pick<
    Row,
    "version" | "configured" | "touched" | "modifiedAt" | "status" | "statusAt" | "reported" | "report" | "holds"
  > & {
    /** Which of the ranges that were asked for it is in. */
    range: number;
  };

export const CONTENT = "r.key, r.sequence, r.size, r.rank, r.element, r.body, r.assigned, r.secrets";
const COLUMNS = `${CONTENT}, r.version, r.configured, r.touched, r.modifiedAt, r.status, r.statusAt, r.reported, r.report`;

/** How much one statement returns: it stops at `rows`, or with the record that passes `bytes`. */
export interface Budget {
  rows: number;
  bytes: number;
}

export const PAGE: Budget = { rows: 5000, bytes: 3_000_000 };

export const isSpent = (rows: ContentRow[], budget: Budget): boolean =>
  rows.length >= budget.rows || rows.reduce((bytes, row) => bytes + row.size, 0) >= budget.bytes;

/** `found` selects id, size and range. Sizes are summed before any body is read. */
const budgeted = (table: string, columns: string, found: string): string =>
  `SELECT ${columns}, page."range" FROM (
     SELECT id, "range", sum(size) OVER (ROWS UNBOUNDED PRECEDING) - size AS spent FROM (${found} LIMIT ?2)
   ) page CROSS JOIN ${table} r ON r.rowid = page.id WHERE page.spent < ?3`;

const IN_RANGES = `SELECT r.rowid AS id, r.size, j.key AS "range" FROM json_each(?4) j
  CROSS JOIN records r ON r.tenant = ?1 AND r.key >= j.value->>0 AND r.key < j.value->>1`;
const SELECT_RANGES = budgeted("records", `${COLUMNS}, iif(?5, r.holds, NULL) AS holds`, IN_RANGES);

/** Range by range, each in key order. The ranges must fit one bound string. */
export const selectRanges = (
  tenant: string,
  ranges: readonly KeyRange[],
  budget: Budget,
  withHolds = false,
): Statement<RecordRow> =>
  raw(SELECT_RANGES, tenant, budget.rows, budget.bytes, JSON.stringify(ranges), Number(withHolds));

export const selectOnElement = (
  tenant: string,
  element: string,
  [from, to]: KeyRange,
  budget: Budget,
): Statement<RecordRow> =>
  raw(
    budgeted(
      "records",
      COLUMNS,
      `SELECT rowid AS id, size, 0 AS "range" FROM records INDEXED BY records_elements
      WHERE tenant = ?1 AND element = ?4 AND key >= ?5 AND key < ?6 ORDER BY key`,
    ),
    tenant,
    budget.rows,
    budget.bytes,
    element,
    from,
    to,
  );

/** Every record in the ranges, however many round trips that takes. The caller keeps what it needs of each page. */
export async function* readRanges(
  { db, tenant }: Store,
  ranges: readonly KeyRange[],
  withHolds = false,
): AsyncGenerator<RecordRow[]> {
  for (const chunk of chunks([...ranges])) {
    let left = JSON.parse(chunk) as KeyRange[];
    while (left.length > 0) {
      const rows = await db.all(selectRanges(tenant, left, PAGE, withHolds));
      yield rows;
      const last = rows.at(-1);
      left =
        last && isSpent(rows, PAGE)
          ? [[after(last.key), left[last.range]?.[1] ?? ""], ...left.slice(last.range + 1)]
          : [];
    }
  }
}

export interface Page {
  rows: (ContentRow | RecordRow)[];
  /** What is still to be read. */
  rest: KeyRange | undefined;
}

/** The next records of a range as they were at `sequence`, so that a read of many pages is one snapshot. */
export async function readPageAt(
  { db, tenant }: Store,
  range: KeyRange,
  sequence: number,
  budget: Budget = PAGE,
): Promise<Page> {
  const replaced = `SELECT rowid AS id, size, 0 AS "range" FROM revisions
    WHERE tenant = ?1 AND until > ?6 AND sequence <= ?6 AND key >= ?4 AND key < ?5 ORDER BY key`;
  const sources = await db.batch([
    selectRanges(tenant, [range], budget),
    raw<ContentRow>(budgeted("revisions", CONTENT, replaced), tenant, budget.rows, budget.bytes, ...range, sequence),
  ]);
  const [horizon] = sources.flatMap((rows) => (isSpent(rows, budget) ? [rows.at(-1)?.key ?? ""] : [])).sort();
  const rows = sources
    .flat()
    .filter((row) => row.sequence <= sequence && (horizon === undefined || row.key <= horizon));
  return {
    rows: rows.sort((a, b) => (a.key < b.key ? -1 : 1)),
    rest: horizon === undefined ? undefined : [after(horizon), range[1]],
  };
}

/** The key of the entry that follows the first `count` entries of a list, skipping all that is below each. */
export const selectEntryAfter = (
  tenant: string,
  [from, to]: KeyRange,
  count: number,
): Statement<{ key: string | null }> =>
  raw(
    `WITH RECURSIVE entry(key, n) AS (
       SELECT (SELECT min(key) FROM records WHERE tenant = ?1 AND key >= ?2 AND key < ?3), 0
       UNION ALL SELECT (SELECT min(key) FROM records WHERE tenant = ?1 AND key >= entry.key || '!' AND key < ?3), n + 1
       FROM entry WHERE key IS NOT NULL AND n < ?4)
     SELECT key FROM entry WHERE n = ?4`,
    tenant,
    from,
    to,
    count,
  );

/** The PEs that records are for, in order, with one seek for each. */
export const selectElements = (tenant: string, above: string, limit: number): Statement<{ element: string }> =>
  raw(
    `WITH RECURSIVE found(element) AS (
       SELECT ?2 UNION ALL SELECT (SELECT min(element) FROM records WHERE tenant = ?1 AND element > found.element)
       FROM found WHERE element IS NOT NULL LIMIT ?3 + 1)
     SELECT element FROM found WHERE element > ?2`,
    tenant,
    above,
    limit,
  );

/** A range as it was read. Any write in it since then changes the count or raises the highest version. */
export type Fingerprint = [from: string, to: string, count: number, version: number];

export const selectStaleRanges = (tenant: string, seen: Fingerprint[]): Statement[] =>
  chunks(seen).map((chunk) =>
    raw(
      `SELECT 1 FROM json_each(?2) j WHERE (j.value->>2, j.value->>3) <>
         (SELECT count(*), coalesce(max(version), 0) FROM records WHERE tenant = ?1 AND key >= j.value->>0 AND key < j.value->>1)`,
      tenant,
      chunk,
    ),
  );

/** Which of these keys have no record. */
export const selectMissing = (tenant: string, keys: string[]): Statement<{ key: string }>[] =>
  chunks(keys).map((chunk) =>
    raw(
      "SELECT j.value AS key FROM json_each(?2) j WHERE NOT EXISTS (SELECT 1 FROM records WHERE tenant = ?1 AND key = j.value)",
      tenant,
      chunk,
    ),
  );

/** Finds a row unless a record's `configured` is still `value`. Without a key, the datastore's. */
export const selectMoved = (tenant: string, key: string | undefined, value: number): Statement =>
  key === undefined
    ? raw("SELECT 1 FROM tenants WHERE id = ?1 AND configured <> ?2", tenant, value)
    : raw(
        "SELECT 1 WHERE ?3 IS NOT (SELECT configured FROM records WHERE tenant = ?1 AND key = ?2)",
        tenant,
        key,
        value,
      );
