// What a commit must know to tell whom a removal awaits. It comes with the commit's first read.
import type { Filter } from "../../schema/contracts/webhooks.ts";
import type { KeyRange } from "./keys.ts";
import { overRows } from "./lists.ts";
import { isInRange, namedRange } from "./records.ts";
import { readAs, type Statement, sql, statement } from "./sql.ts";
import { peNames, records, tenants, webhooks } from "./tables.ts";
import type { TenantRow } from "./tenants.ts";
import { epochsOf, isAwaitedIn } from "./webhooks.ts";

export interface TeardownTerms extends Pick<TenantRow, "teardown" | "openTeardowns"> {
  /** By webhook. */
  filters: Record<string, Filter>;
  /** Changes whenever an owner adds, changes or deletes an endpoint. */
  epochs: string;
}

/** Every write reads every filter, so an endpoint with a longer one is taken to serve all PEs. */
const MAX_FILTER_BYTES = 50_000;

export const selectTerms = (tenant: string): Statement<TeardownTerms>[] =>
  readAs(
    [
      statement<Omit<TeardownTerms, "filters"> & { filters: string }>`
        SELECT ${tenants.teardown}, ${tenants.openTeardowns}, ${epochsOf(tenant)} AS epochs,
          (SELECT json_group_object(${webhooks.id}, json(iif(octet_length(${webhooks.filter}) <= ${MAX_FILTER_BYTES},
            ${webhooks.filter}, json_remove(${webhooks.filter}, '$.elements')))) FROM ${webhooks} WHERE ${isAwaitedIn(tenant)}) AS filters
        FROM ${tenants} WHERE ${tenants.id} = ${tenant}`,
    ],
    (row) => [{ ...row, filters: JSON.parse(row.filters) }],
  );

export const selectChangedTerms = (tenant: string, { teardown, epochs }: TeardownTerms): Statement => statement`
  SELECT 1 FROM ${tenants} WHERE ${tenants.id} = ${tenant} AND (${tenants.teardown} <> ${teardown} OR ${epochsOf(tenant)} <> ${epochs})`;

/** All names of the PEs that the records in these ranges are for or have as members, if any endpoint serves a domain. */
export const selectPesWithin = (tenant: string, ranges: KeyRange[]): Statement<[name: string, names: string[]]>[] =>
  readAs(
    overRows(ranges.map(namedRange), ["from", "to"], (range) => {
      const hasDomains = sql`EXISTS (SELECT 1 FROM ${webhooks} WHERE ${isAwaitedIn(tenant)} AND ${webhooks.filter}->'elements' IS NOT NULL)`;
      const named = sql`iif(${records.kind} = 'ethernet-segment', ${records.body}->'member', json_array(json_object('ne-id', ${records.element})))`;
      return statement<{ name: string; names: string | null }>`
        SELECT found.name, ${peNames.names} FROM (SELECT DISTINCT pe.value->>'$."ne-id"' AS name
          FROM ${range} CROSS JOIN ${records} ON ${isInRange(records, tenant, range)} CROSS JOIN json_each(${named}) pe WHERE ${hasDomains}) found
        LEFT JOIN ${peNames} ON ${peNames.tenant} = ${tenant} AND ${peNames.name} = found.name WHERE found.name IS NOT NULL`;
    }),
    ({ name, names }): [string, string[]][] => [[name, names ? JSON.parse(names) : [name]]],
  );
