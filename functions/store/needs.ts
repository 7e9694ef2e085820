// Which PEs depend on a segment or a network circuit: now by claims, and in the past by what its events have noted.
import { overRows } from "./lists.ts";
import { type Sql, type Statement, set, sql, statement } from "./sql.ts";
import { claims, events, lastSequence } from "./tables.ts";

/** A JSON array, read with one seek for each PE. A null space gives null. */
export function neededNow(tenant: string, space: Sql): Sql {
  const inSpace = sql`${claims.tenant} = ${tenant} AND ${claims.space} = ${space}`;
  return sql`iif(${space} IS NULL, NULL, (
    WITH RECURSIVE found(position) AS (
      SELECT '' UNION ALL
      SELECT (SELECT min(${claims.position}) FROM ${claims} WHERE ${inSpace} AND ${claims.position} > found.position)
      FROM found WHERE found.position IS NOT NULL)
    SELECT json_group_array(position) FROM found WHERE position > ''))`;
}

export const parseNeeded = (json: string | null): string[] => JSON.parse(json ?? "[]").map(decodeURIComponent);

export const formatNeeded = (elements: string[]): string => JSON.stringify(elements.map(encodeURIComponent));

/** Runs after the commit's claims have been written. */
export const noteNeededAfter = (tenant: string, rows: { back: number; space: string }[]): Statement[] =>
  overRows(
    rows,
    ["back", "space"],
    (row) => statement`
      UPDATE ${events} ${set(events, { neededAfter: sql`noted.needed` })}
      FROM (SELECT ${events}.rowid AS id, ${neededNow(tenant, row.space)} AS needed FROM ${row} CROSS JOIN ${events}
        ON ${events.tenant} = ${tenant} AND ${events.sequence} = ${lastSequence(tenant)} - ${row.back} LIMIT -1 OFFSET 0) noted
      WHERE ${events}.rowid = noted.id`,
  );

export interface NeedQuestion {
  index: number;
  intent: string;
  space: string;
  sequence: number;
}

/** Every change that matters to a domain has an event, so the next one after the sequence knows how things stood. */
export const selectNeededAt = (tenant: string, asked: NeedQuestion[]): Statement<{ index: number; needed: string }>[] =>
  overRows(
    asked,
    ["index", "intent", "space", "sequence"],
    (row) => statement<{ index: number; needed: string }>`
      SELECT ${row.index} AS "index", coalesce(
        (SELECT ${events.neededBefore} FROM ${events} INDEXED BY events_intents
          WHERE ${events.tenant} = ${tenant} AND ${events.intent} = ${row.intent} AND ${events.sequence} > ${row.sequence}
          AND ${events.neededBefore} IS NOT NULL ORDER BY ${events.sequence} LIMIT 1),
        ${neededNow(tenant, row.space)}) AS needed FROM ${row}`,
  );
