// Records and references as they were between two events.
import { overRows } from "./lists.ts";
import { type ContentRow, contentOf, isRecord } from "./records.ts";
import type { ReferrerSearch } from "./references.ts";
import { type Statement, sql, statement } from "./sql.ts";
import { pastRefs, records, refs, revisions } from "./tables.ts";

export type PastRow = ContentRow & { until: number | null };

/** A record that did not exist then gives no row. */
export const selectRecordsAt = (
  tenant: string,
  wanted: { key: string; intent: string }[],
  sequence: number,
): Statement<PastRow>[] =>
  overRows(
    wanted,
    ["key", "intent"],
    (row) => statement<PastRow>`
      SELECT ${contentOf(records)}, NULL AS until FROM ${row} CROSS JOIN ${records}
        ON ${isRecord(tenant, row.key)} AND ${records.sequence} <= ${sequence}
      UNION ALL SELECT ${contentOf(revisions)}, ${revisions.until} FROM ${row} CROSS JOIN ${revisions}
        ON ${revisions}.rowid = (SELECT rowid FROM ${revisions} INDEXED BY revisions_intents
          WHERE ${revisions.tenant} = ${tenant} AND ${revisions.intent} = ${row.intent} AND ${revisions.until} > ${sequence}
          AND +${revisions.key} = ${row.key} ORDER BY ${revisions.until} LIMIT 1)
        WHERE ${revisions.sequence} <= ${sequence}`,
  );

/** For each search, up to `limit` sources as a JSON array. */
export const selectReferrersAt = (
  tenant: string,
  searches: (ReferrerSearch & { index: number })[],
  sequence: number,
  limit: number,
): Statement<{ index: number; sources: string }>[] =>
  overRows(searches, ["index", "target", "cut"], (row) => {
    const found = (table: typeof refs | typeof pastRefs) =>
      sql`${table.tenant} = ${tenant} AND ${table.target} = ${row.target} AND ${table.cut} = ${row.cut} AND ${table.since} <= ${sequence}`;
    return statement<{ index: number; sources: string }>`
      SELECT ${row.index} AS "index", (SELECT json_group_array(source) FROM (
        SELECT ${refs.source} FROM ${refs} WHERE ${found(refs)}
        UNION ALL SELECT ${pastRefs.source} FROM ${pastRefs} INDEXED BY past_refs_targets
          WHERE ${found(pastRefs)} AND ${pastRefs.until} > ${sequence}
        LIMIT ${limit})) AS sources FROM ${row}`;
  });
