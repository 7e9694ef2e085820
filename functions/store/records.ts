// Reading records, now or as they were at a sequence.
import type * as schema from "../../schema/tables/datastore.ts";
import { refusal } from "../refusal.ts";
import type { Store } from "./database.ts";
import { after, type KeyRange } from "./keys.ts";
import { chunks, isAmong, listOf, numbered, overRows, overValues } from "./lists.ts";
import { columns, type Part, type Source, type Sql, type Statement, sql, statement } from "./sql.ts";
import { record, records, revisions, tenants } from "./tables.ts";

type Row = typeof schema.records.$inferSelect;

const CONTENT = ["key", "sequence", "size", "rank", "element", "body", "assigned", "secrets"] as const;
const STATE = [
  "version",
  "configured",
  "touched",
  "modifiedAt",
  "status",
  "statusAt",
  "reported",
  "report",
  "affected",
  "placement",
  "suspendedByPartner",
] as const;

/** What a past revision has too. */
export type ContentRow = Pick<Row, (typeof CONTENT)[number]>;

export type RecordRow = ContentRow &
  Pick<Row, (typeof STATE)[number] | "holds"> & {
    /** Which of the ranges that were asked for it is in. */
    range: number;
  };

export const contentOf = (source: Source<keyof ContentRow>): Sql => columns(source, CONTENT);

/** A VPN node's ne-id as it was written. Its `element` has the plain spelling. */
export const neIdOf = (source: Source<"element" | "body">): Sql =>
  sql`iif(${source.element} IS NULL, NULL, ${source.body}->>'$."ne-id"')`;

/** What tells the name by which a record knows its PE. */
export type ElementRow = Pick<Row, "key" | "element"> & { neId?: string | null };

const CONTENT_AND_STATE = columns(records, [...CONTENT, ...STATE]);

export const namedRange = ([from, to]: KeyRange): { from: string; to: string } => ({ from, to });

export const isInRange = (source: Source<"tenant" | "key">, tenant: string, range: Record<"from" | "to", Part>): Sql =>
  sql`${source.tenant} = ${tenant} AND ${source.key} >= ${range.from} AND ${source.key} < ${range.to}`;

/** How much one statement returns: it stops at `rows`, or with the record that passes `bytes`. */
export interface Budget {
  rows: number;
  bytes: number;
}

export const PAGE: Budget = { rows: 5000, bytes: 3_000_000 };

export const isSpent = (rows: ContentRow[], budget: Budget): boolean =>
  rows.length >= budget.rows || rows.reduce((bytes, row) => bytes + row.size, 0) >= budget.bytes;

/** `found` selects id, size and range. Sizes are summed before any body is read. */
const selectWithin = <Result>(budget: Budget, source: Sql, shown: Sql, found: Sql): Statement<Result> => statement`
  SELECT ${shown}, page."range" FROM (
    SELECT id, "range", sum(size) OVER (ROWS UNBOUNDED PRECEDING) - size AS spent FROM (${found} LIMIT ${budget.rows})
  ) page CROSS JOIN ${source} ON ${source}.rowid = page.id WHERE page.spent < ${budget.bytes}`;

/** Groups of ranges that each fit one statement. */
export const chunksOfRanges = (ranges: readonly KeyRange[]): KeyRange[][] =>
  chunks(ranges, ([from, to]) => from.length + to.length + 16);

/** Range by range, each in key order. The ranges must fit one statement. One with more than `maxInRange` records gives none. */
export function selectRanges(
  tenant: string,
  ranges: readonly KeyRange[],
  budget: Budget,
  withHolds = false,
  maxInRange?: number,
): Statement<RecordRow> {
  const range = listOf(numbered(ranges.map(namedRange)), ["from", "to", "index"]);
  const isSmall =
    maxInRange === undefined
      ? sql`true`
      : sql`NOT EXISTS (SELECT 1 FROM ${record} WHERE ${isInRange(record, tenant, range)} LIMIT 1 OFFSET ${maxInRange})`;
  return selectWithin(
    budget,
    records,
    sql`${CONTENT_AND_STATE}, ${withHolds ? records.holds : sql`NULL`} AS holds`,
    sql`SELECT ${records}.rowid AS id, ${records.size}, ${range.index} AS "range"
      FROM ${range} CROSS JOIN ${records} ON ${isInRange(records, tenant, range)} WHERE ${isSmall}`,
  );
}

export const selectOnElement = (
  tenant: string,
  spellings: string[],
  range: KeyRange,
  budget: Budget,
): Statement<RecordRow> =>
  selectWithin(
    budget,
    records,
    CONTENT_AND_STATE,
    sql`SELECT rowid AS id, ${records.size}, 0 AS "range" FROM ${records} INDEXED BY records_elements
      WHERE ${isInRange(records, tenant, namedRange(range))} AND ${isAmong(records.element, spellings)} ORDER BY ${records.key}`,
  );

/** Every record in the ranges, however many round trips that takes. The caller keeps what it needs of each page. */
export async function* readRanges(
  { db, tenant }: Store,
  ranges: readonly KeyRange[],
  withHolds = false,
): AsyncGenerator<RecordRow[]> {
  for (let left of chunksOfRanges(ranges)) {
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
  const replaced = sql`SELECT rowid AS id, ${revisions.size}, 0 AS "range" FROM ${revisions}
    WHERE ${isInRange(revisions, tenant, namedRange(range))} AND ${revisions.until} > ${sequence}
    AND ${revisions.sequence} <= ${sequence} ORDER BY ${revisions.key}`;
  const [[retained], ...sources] = await db.batch([
    statement`SELECT 1 FROM ${tenants} WHERE ${tenants.id} = ${tenant} AND ${tenants.pruned} <= ${sequence}`,
    selectRanges(tenant, [range], budget),
    selectWithin<ContentRow>(budget, revisions, contentOf(revisions), replaced),
  ]);
  if (!retained)
    throw refusal(
      410,
      "invalid-value",
      `The history of the event ${sequence} has just been pruned. Start the read again.`,
    );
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
export function selectEntryAfter(
  tenant: string,
  [from, to]: KeyRange,
  count: number,
): Statement<{ key: string | null }> {
  const firstKey = (start: Part): Sql =>
    sql`(SELECT min(${records.key}) FROM ${records} WHERE ${isInRange(records, tenant, { from: start, to })})`;
  return statement`
    WITH RECURSIVE entry(key, n) AS (
      SELECT ${firstKey(from)}, 0
      UNION ALL SELECT ${firstKey(sql`entry.key || '!'`)}, n + 1 FROM entry WHERE entry.key IS NOT NULL AND n < ${count})
    SELECT entry.key FROM entry WHERE n = ${count}`;
}

/** The PEs that records are for, in order, with one seek for each. */
export const selectElements = (
  tenant: string,
  above: string,
  limit: number,
): Statement<{ element: string }> => statement`
  WITH RECURSIVE found(element) AS (
    SELECT ${above} UNION ALL
    SELECT (SELECT min(${records.element}) FROM ${records} WHERE ${records.tenant} = ${tenant} AND ${records.element} > found.element)
    FROM found WHERE found.element IS NOT NULL LIMIT ${limit + 1})
  SELECT found.element FROM found WHERE found.element > ${above}`;

/** The first record for each of these PEs. */
export const selectFirstOnElements = (tenant: string, elements: string[]): Statement<ElementRow>[] =>
  overValues(
    elements,
    (element) => statement<ElementRow>`
      SELECT ${records.key}, ${records.element}, ${neIdOf(records)} AS neId FROM ${element} CROSS JOIN ${records}
      ON ${records}.rowid = (SELECT rowid FROM ${records} INDEXED BY records_elements
        WHERE ${records.tenant} = ${tenant} AND ${records.element} = ${element.value} ORDER BY ${records.key} LIMIT 1)`,
  );

/** The PEs that these records are for. */
export const selectElementsOf = (tenant: string, keys: string[]): Statement<ElementRow>[] =>
  overValues(
    keys,
    (key) => statement<ElementRow>`
      SELECT min(${records.key}) AS key, ${records.element}, ${neIdOf(records)} AS neId
      FROM ${key} CROSS JOIN ${records} ON ${isRecord(tenant, key.value)} GROUP BY ${records.element}, neId`,
  );

/** A range as it was read. Any write in it since then changes the count or raises the highest version. */
export interface Fingerprint {
  from: string;
  to: string;
  count: number;
  version: number;
}

export const selectStaleRanges = (tenant: string, seen: Fingerprint[]): Statement[] =>
  overRows(
    seen,
    ["from", "to", "count", "version"],
    (range) => statement`
      SELECT 1 FROM ${range} WHERE (${range.count}, ${range.version}) <>
        (SELECT count(*), coalesce(max(${records.version}), 0) FROM ${records} WHERE ${isInRange(records, tenant, range)})`,
  );

export const isRecord = (tenant: string, key: Part): Sql =>
  sql`${records.tenant} = ${tenant} AND ${records.key} = ${key}`;

/** Which of these keys have no record. */
export const selectMissing = (tenant: string, keys: string[]): Statement<{ key: string }>[] =>
  overValues(
    keys,
    (key) => statement<{ key: string }>`
      SELECT ${key.value} AS key FROM ${key} WHERE NOT EXISTS (SELECT 1 FROM ${records} WHERE ${isRecord(tenant, key.value)})`,
  );

/** Finds a row unless a record's `configured` is still `value`. Without a key, the datastore's. */
export const selectMoved = (tenant: string, key: string | undefined, value: number): Statement =>
  key === undefined
    ? statement`SELECT 1 FROM ${tenants} WHERE ${tenants.id} = ${tenant} AND ${tenants.configured} <> ${value}`
    : statement`SELECT 1 WHERE ${value} IS NOT (SELECT ${records.configured} FROM ${records} WHERE ${isRecord(tenant, key)})`;

/** The first keys from `from` on. */
export const selectKeys = (
  tenant: string,
  from: string,
  limit: number,
): Statement<Pick<Row, "key" | "size">> => statement`
  SELECT ${records.key}, ${records.size} FROM ${records} WHERE ${records.tenant} = ${tenant} AND ${records.key} >= ${from}
  ORDER BY ${records.key} LIMIT ${limit}`;
