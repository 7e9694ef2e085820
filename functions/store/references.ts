// Who refers to a record. Targets and sources are keys.
import type * as schema from "../../schema/tables/datastore.ts";
import { overRows, overValues } from "./lists.ts";
import { isRecord, neIdOf } from "./records.ts";
import { columns, insertInto, readAs, type Sql, type Statement, sql, statement } from "./sql.ts";
import { lastSequence, pastRefs, records, refs, tenants, VERSION } from "./tables.ts";

export type ReferenceRow = Omit<typeof schema.refs.$inferSelect, "tenant" | "since">;

/** The referrers of one record that are of one kind. */
export type ReferrerSearch = Pick<ReferenceRow, "target" | "cut">;

const refersTo = (tenant: string, target: Sql): Sql => sql`${refs.tenant} = ${tenant} AND ${refs.target} = ${target}`;

const matches = (tenant: string, { target, cut }: Record<keyof ReferrerSearch, Sql>): Sql =>
  sql`${refersTo(tenant, target)} AND ${refs.cut} = ${cut}`;

export const selectReferrers = (tenant: string, searches: ReferrerSearch[], limit: number): Statement<ReferenceRow>[] =>
  overRows(
    searches,
    ["target", "cut"],
    (search) => statement<ReferenceRow>`
      SELECT ${columns(refs, ["target", "cut", "source", "at", "version"])}
      FROM ${search} CROSS JOIN ${refs} ON ${matches(tenant, search)} LIMIT ${limit}`,
  );

export const selectStaleReferrers = (
  tenant: string,
  seen: (ReferrerSearch & { count: number; version: number })[],
): Statement[] =>
  overRows(
    seen,
    ["target", "cut", "count", "version"],
    (search) => statement`
      SELECT 1 FROM ${search} WHERE (${search.count}, ${search.version}) <>
        (SELECT count(*), coalesce(max(${refs.version}), 0) FROM ${refs} WHERE ${matches(tenant, search)})`,
  );

/** The targets that have more referrers than are leaving them, each with the first few. */
export function selectStillReferred(
  tenant: string,
  targets: { target: string; leaving: number }[],
): Statement<{ target: string; referrers: Pick<ReferenceRow, "source" | "at">[] }>[] {
  const most = targets.reduce((highest, { leaving }) => Math.max(highest, leaving), 0);
  const statements = overRows(targets, ["target", "leaving"], (row) => {
    const first = (count: number): Sql =>
      sql`(SELECT ${refs.source}, ${refs.at} FROM ${refs} WHERE ${refersTo(tenant, row.target)} LIMIT ${count})`;
    return statement<{ target: string; referrers: string }>`
      SELECT ${row.target} AS target,
        (SELECT json_group_array(json_object('source', source, 'at', at)) FROM ${first(most + 10)}) AS referrers
      FROM ${row} WHERE ${row.leaving} < (SELECT count(*) FROM ${first(most + 1)}) LIMIT 100`;
  });
  return readAs(statements, ({ target, referrers }) => [{ target, referrers: JSON.parse(referrers) }]);
}

export type ReferenceWrite = Omit<ReferenceRow, "version">;

/** They move into history, which is pruned with the events. */
export const deleteReferences = (tenant: string, rows: ReferenceWrite[]): Statement[] =>
  overRows(rows, ["target", "cut", "source"], (row) => {
    const found = sql`FROM ${row} CROSS JOIN ${refs} ON ${matches(tenant, row)} AND ${refs.source} = ${row.source}`;
    const { target, cut, source, since } = refs;
    const past = { tenant, target, cut, source, since, until: lastSequence(tenant) };
    return [
      statement`${insertInto(pastRefs, past, "INSERT OR IGNORE")} ${found}`,
      statement`DELETE FROM ${refs} WHERE rowid IN (SELECT ${refs}.rowid ${found})`,
    ];
  });

export const insertReferences = (tenant: string, rows: ReferenceWrite[]): Statement[] =>
  overRows(rows, ["target", "cut", "source", "at"], (row) => {
    const { target, cut, source, at } = row;
    return statement`${insertInto(refs, { tenant, target, cut, source, at, version: VERSION, since: tenants.sequence })}
      FROM ${tenants} CROSS JOIN ${row} WHERE ${tenants.id} = ${tenant}`;
  });

interface ReferringElement {
  target: string;
  element: string | null;
}

/** The PEs, as they are written, of the VPN nodes that refer to each of these records. */
export const selectReferringElements = (tenant: string, targets: string[]): Statement<ReferringElement>[] =>
  overValues(
    targets,
    (target) => statement<ReferringElement>`
      SELECT DISTINCT ${refs.target}, coalesce(${neIdOf(records)}, ${records.element}) AS element FROM ${target}
      CROSS JOIN ${refs} ON ${refersTo(tenant, target.value)} AND ${refs.cut} IN ('l2vpn-node', 'l3vpn-node')
      CROSS JOIN ${records} ON ${isRecord(tenant, refs.source)}`,
  );
