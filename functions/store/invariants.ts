// What must be true of a tenant's rows after every commit, as queries that find the breaches in one page of a table.

import type { Table } from "drizzle-orm";
import * as allocation from "../../schema/tables/allocation.ts";
import * as datastore from "../../schema/tables/datastore.ts";
import * as inventory from "../../schema/tables/inventory.ts";
import * as removal from "../../schema/tables/teardowns.ts";
import { heldClaims, SPACES_THAT_MAY_CLASH } from "./claims.ts";
import { IS_CHANGE } from "./events.ts";
import { heldReferences } from "./holds.ts";
import { isRecord } from "./records.ts";
import { type ColumnOf, columns, type Source, type Sql, sql, table } from "./sql.ts";
import {
  claims,
  events,
  heldBack,
  portLoads,
  record,
  records,
  refs,
  reservations,
  teardowns,
  tenants,
  webhooks,
} from "./tables.ts";
import { isDone } from "./teardowns.ts";

/** A table, with what can be wrong with its rows. */
export interface Walk {
  table: Sql & { tenant: Sql };
  /** The primary key after the tenant, in the table and in its `page`, and a value below all of its rows. */
  key: Sql;
  pageKey: Sql;
  start: (string | number)[];
  /** All that the page has besides `id`, which is the row id. */
  columns: Sql;
  /** The bytes of JSON that checking a row of the page parses. `place` is its number in the page. */
  weight?: (tenant: string) => Sql;
  /** By name, the queries that find a `detail` for each breach. */
  invariants: (tenant: string) => Record<string, Sql>;
}

function walk<Schema extends Table>(
  schema: Schema,
  start: Partial<Record<ColumnOf<Schema>, string | number>>,
  more: ColumnOf<Schema>[],
  invariants: (tenant: string, page: Source<ColumnOf<Schema>>) => Record<string, Sql>,
  weight?: (tenant: string, page: Source<ColumnOf<Schema>>) => Sql,
): Walk {
  const [source, page, key] = [table(schema), table(schema, "page"), Object.keys(start) as ColumnOf<Schema>[]];
  return {
    table: source as Sql as Walk["table"],
    key: columns(source, key),
    pageKey: columns(page, key),
    start: Object.values(start) as Walk["start"],
    columns: columns(source, [...key, ...more]),
    weight: weight && ((tenant) => weight(tenant, page)),
    invariants: (tenant) => invariants(tenant, page),
  };
}

const pathOf = (key: Sql): Sql => sql`replace(${key}, ' ', '/')`;
const keyOf = (path: Sql): Sql => sql`replace(${path}, '/', ' ')`;
const exists = (source: Sql, where: Sql): Sql => sql`EXISTS (SELECT 1 FROM ${source} WHERE ${where})`;
const pruned = (tenant: string): Sql => sql`(SELECT ${tenants.pruned} FROM ${tenants} WHERE ${tenants.id} = ${tenant})`;

const [held, named] = [heldClaims(record.holds), heldReferences(record.holds)];

/** The page's own records, as `record`. */
const OWN = sql`page CROSS JOIN ${record} ON record.rowid = page.id`;

/** The records that the page's rows come from, as `record`. */
const sourcesOf = (tenant: string, source: Sql): Sql => sql`(SELECT DISTINCT ${keyOf(source)} AS key FROM page) sources
  CROSS JOIN ${record} ON ${record.tenant} = ${tenant} AND ${record.key} = sources.key`;

/** Each source is parsed once, however many of its rows the page has. */
const weightOfSource = (tenant: string, { source }: { source: Sql }): Sql => sql`
  iif(row_number() OVER (PARTITION BY ${source} ORDER BY place) = 1,
    (SELECT octet_length(${records.holds}) FROM ${records} WHERE ${isRecord(tenant, keyOf(source))}), 0)`;

const inSpace = (tenant: string, space: Sql): Sql => sql`${claims.tenant} = ${tenant} AND ${claims.space} = ${space}`;
export const claimedAt = (
  tenant: string,
  { space, position }: { space: Sql; position: Sql },
  more: Sql = sql`1`,
): Sql => exists(claims, sql`${inSpace(tenant, space)} AND ${claims.position} = ${position} AND ${more}`);

const isEvent = (tenant: string, sequence: Sql): Sql =>
  sql`${events.tenant} = ${tenant} AND ${events.sequence} = ${sequence}`;

const RECORDS = walk(
  datastore.records,
  { key: "" },
  [],
  (tenant) => ({
    "claim-missing": sql`SELECT ${pathOf(record.key)} || ' ' || ${held.value} AS detail FROM ${OWN} CROSS JOIN ${held}
      WHERE NOT ${claimedAt(tenant, held, sql`${claims.owner} = ${held.owner} AND ${claims.source} = ${pathOf(record.key)}`)}`,

    // Most values are claimed by their own record, which spares a look at the rest of the intent.
    "value-unclaimed": sql`SELECT ${pathOf(sql`drawn.key`)} || drawn.at AS detail FROM
        (SELECT ${record.key}, ${record.intent}, a.key AS at, a.value->>'pool' AS pool, '' || (a.value->>'value') AS value
         FROM ${OWN} CROSS JOIN json_each(${record.assigned}) a WHERE a.value->>'pool' IS NOT NULL) drawn
      WHERE CASE WHEN json_array(drawn.key, drawn.pool, drawn.value) IN
          (SELECT json_array(${record.key}, ${held.pool}, ${held.value}) FROM ${OWN} CROSS JOIN ${held}) THEN 0
        ELSE NOT EXISTS (SELECT 1 FROM ${record} CROSS JOIN ${held}
          WHERE ${record.tenant} = ${tenant} AND ${record.key} >= drawn.intent AND ${record.key} < drawn.intent || '!'
            AND ${record.intent} = drawn.intent AND ${held.pool} = drawn.pool AND ${held.value} = drawn.value) END`,

    "reference-dangles": sql`SELECT ${pathOf(record.key)} || ${named.at} AS detail FROM ${OWN} CROSS JOIN ${named}
      WHERE ${named.required} AND NOT ${exists(records, isRecord(tenant, keyOf(named.target)))}`,

    // The cut is part of the key but not of the hold, so each cut that refers to the target is tried.
    "reference-missing": sql`SELECT ${pathOf(record.key)} || ${named.at} AS detail FROM ${OWN} CROSS JOIN ${named}
      WHERE NOT EXISTS (
        WITH RECURSIVE cuts(name) AS (SELECT '' UNION ALL SELECT (SELECT min(${refs.cut}) FROM ${refs}
            WHERE ${refs.tenant} = ${tenant} AND ${refs.target} = ${keyOf(named.target)} AND ${refs.cut} > cuts.name)
          FROM cuts WHERE name IS NOT NULL)
        SELECT 1 FROM cuts CROSS JOIN ${refs} ON ${refs.tenant} = ${tenant} AND ${refs.target} = ${keyOf(named.target)}
          AND ${refs.cut} = cuts.name AND ${refs.source} = ${record.key})`,

    "record-orphaned": sql`SELECT ${pathOf(record.key)} AS detail FROM ${OWN}
      WHERE NOT ${exists(records, isRecord(tenant, record.intent))}`,

    "events-differ": sql`SELECT ${pathOf(record.key)} AS detail FROM ${OWN} WHERE ${record.sequence} > ${pruned(tenant)}
      AND NOT ${exists(events, sql`${isEvent(tenant, record.sequence)} AND ${events.intent} = ${record.intent}`)}`,
  }),
  () => sql`(SELECT coalesce(octet_length(${records.holds}), 0) + coalesce(octet_length(${records.assigned}), 0)
    FROM ${records} WHERE rowid = page.id)`,
);

/** Such a clash is a warning for the tenant, and no fault of the store. */
const mayClash = (tenant: string, space: Sql): Sql => sql`(
  (SELECT ${tenants.mayClash} FROM ${tenants} WHERE ${tenants.id} = ${tenant})
  AND substr(${space}, 1, instr(${space} || '/', '/') - 1) IN (SELECT value FROM json_each(${JSON.stringify(SPACES_THAT_MAY_CLASH)})))`;

/** A port's loads are claimed in "port-load/" and its scope, as "TO-CE TO-PE". */
const loadSpace = ({ element, port }: { element: Sql; port: Sql }): Sql =>
  sql`'port-load/' || replace(replace(${element}, '%', '%25'), '/', '%2F') || '/' || ${port}`;

function hasLoadRow(tenant: string, space: Sql): Sql {
  const scope = sql`substr(${space}, length('port-load/') + 1)`;
  const element = sql`replace(replace(substr(${scope}, 1, instr(${scope}, '/') - 1), '%2F', '/'), '%25', '%')`;
  return exists(
    portLoads,
    sql`${portLoads.tenant} = ${tenant} AND ${portLoads.element} = ${element}
      AND ${portLoads.port} = substr(${scope}, instr(${scope}, '/') + 1)`,
  );
}

const CLAIMS = walk(
  allocation.claims,
  { space: "", position: "", owner: "", source: "" },
  ["value", "pool"],
  (tenant, page) => ({
    "value-leaked": sql`SELECT ${page.space} || ' ' || ${page.value} || ' ' || ${page.source} AS detail FROM page
      WHERE NOT EXISTS (SELECT 1 FROM ${reservations}
        WHERE ${reservations.tenant} = ${tenant} AND ${reservations.id} = ${page.source} AND ${reservations.value} = ${page.value})
      AND NOT ${exists(heldBack, sql`${heldBack.tenant} = ${tenant} AND ${heldBack.teardown} = ${page.source} AND ${heldBack.space} = ${page.space} AND ${heldBack.position} = ${page.position}`)}
      AND json_array(${columns(page, ["source", "space", "position", "owner"])}) NOT IN
        (SELECT json_array(${pathOf(record.key)}, ${columns(held, ["space", "position", "owner"])})
         FROM ${sourcesOf(tenant, page.source)} CROSS JOIN ${held})`,

    // Route targets may be shared. What a pool has handed out twice is a fault in any space.
    "value-held-twice": sql`SELECT ${page.space} || ' ' || ${page.value} AS detail FROM page
      WHERE (${page.space} <> 'route-target' AND ${page.owner} <> '' AND ${claimedAt(tenant, page, sql`${claims.owner} > ${page.owner}`)}
          AND NOT ${mayClash(tenant, page.space)})
        OR (${page.pool} IS NOT NULL AND ${claimedAt(tenant, page, sql`+${claims.pool} IS NOT NULL AND ${claims}.rowid <> page.id`)})`,

    "port-load-wrong": sql`SELECT ${page.space} AS detail FROM page
      WHERE ${page.space} >= 'port-load/' AND ${page.space} < 'port-load0' AND NOT ${hasLoadRow(tenant, page.space)}`,

    "accesses-disagree": sql`SELECT ${page.space} AS detail FROM page WHERE ${page.space} >= 'lacp-' AND ${page.space} < 'lacp.' AND ${page.owner} <> ''
      AND ${exists(claims, sql`${inSpace(tenant, page.space)} AND ${claims.position} > ${page.position} AND +${claims.owner} <> ''`)}`,
  }),
  weightOfSource,
);

const REFERENCES = walk(
  datastore.refs,
  { target: "", cut: "", source: "" },
  ["at"],
  (tenant, page) => ({
    "reference-leaked": sql`SELECT ${pathOf(page.source)} || ${page.at} AS detail FROM page
      WHERE json_array(${page.target}, ${page.source}) NOT IN
        (SELECT json_array(${keyOf(named.target)}, ${record.key}) FROM ${sourcesOf(tenant, page.source)} CROSS JOIN ${named})`,
  }),
  weightOfSource,
);

const RUN_ENDS = walk(allocation.runEnds, { space: "", position: "" }, [], (tenant, page) => ({
  "run-end-unclaimed": sql`SELECT ${page.space} || ' ' || ${page.position} AS detail FROM page WHERE NOT ${claimedAt(tenant, page)}`,
}));

const EVENTS = walk(datastore.events, { sequence: -1 }, ["intent", "type"], (tenant, page) => ({
  // The event after the pruned ones is there, and so is the one after each event but the last.
  "event-missing": sql`SELECT 'the sequence has a gap' AS detail FROM ${tenants}
    CROSS JOIN (SELECT ${page.sequence}, 1 AS kept FROM page UNION ALL SELECT ${pruned(tenant)}, 0) seen
    WHERE ${tenants.id} = ${tenant} AND (seen.sequence > ${tenants.sequence} OR (seen.kept AND seen.sequence <= ${tenants.pruned})
      OR (seen.sequence < ${tenants.sequence} AND NOT ${exists(events, isEvent(tenant, sql`seen.sequence + 1`))}))`,

  // Replaying the events gives the store if each intent's last event says what its records say.
  "events-differ": sql`SELECT ${pathOf(page.intent)} AS detail FROM page LEFT JOIN ${records} ON ${isRecord(tenant, page.intent)}
    WHERE CASE WHEN ${exists(events, sql`rowid = page.id AND ${IS_CHANGE}`)} THEN
      ${records.revision} IS NOT iif(${page.type} LIKE '%.deleted', NULL, ${page.sequence})
      AND NOT EXISTS (SELECT 1 FROM ${events} INDEXED BY events_intents WHERE ${events.tenant} = ${tenant}
        AND ${events.intent} = ${page.intent} AND ${events.sequence} > ${page.sequence} AND ${IS_CHANGE}) END`,
}));

const PORT_LOADS = walk(inventory.portLoads, { element: "", port: "" }, ["toCe", "toPe"], (tenant, page) => ({
  // A cast reads as far as the first space.
  "port-load-wrong": sql`SELECT ${loadSpace(page)} AS detail FROM page WHERE (${page.toCe}, ${page.toPe}) IS NOT
    (SELECT sum(CAST(${claims.value} AS INTEGER)), sum(CAST(substr(${claims.value}, instr(${claims.value}, ' ') + 1) AS INTEGER))
     FROM ${claims} WHERE ${inSpace(tenant, loadSpace(page))})`,
}));

const isOpen = (tenant: string, id: Sql): Sql =>
  exists(teardowns, sql`${teardowns.tenant} = ${tenant} AND ${teardowns.id} = ${id}`);

const HELD_BACK = walk(removal.heldBack, { teardown: "", space: "", position: "" }, ["value"], (tenant, page) => ({
  "claim-missing": sql`SELECT ${page.teardown} || ' ' || ${page.value} AS detail FROM page
    WHERE NOT ${claimedAt(tenant, page, sql`${claims.owner} = '' AND ${claims.source} = ${page.teardown}`)}`,

  "value-leaked": sql`SELECT ${page.space} || ' ' || ${page.value} || ' ' || ${page.teardown} AS detail FROM page
    WHERE NOT ${isOpen(tenant, page.teardown)}`,
}));

const TEARDOWN_PARTS = walk(removal.teardownParts, { teardown: "", at: "", element: "" }, [], (tenant, page) => ({
  "part-leaked": sql`SELECT ${page.teardown} || ' ' || ${page.at} AS detail FROM page WHERE NOT ${isOpen(tenant, page.teardown)}`,

  // Nothing would end a removal that is done already, or awaits a webhook that is gone.
  "teardown-stuck": sql`SELECT DISTINCT ${page.teardown} AS detail FROM page CROSS JOIN ${teardowns}
    ON ${teardowns.tenant} = ${tenant} AND ${teardowns.id} = ${page.teardown}
    WHERE ${isDone(tenant)} OR EXISTS (SELECT 1 FROM json_each(${teardowns.webhooks}) awaited
      WHERE NOT ${exists(webhooks, sql`${webhooks.tenant} = ${tenant} AND ${webhooks.id} = awaited.key`)})`,
}));

export const WALKS: Walk[] = [RECORDS, CLAIMS, REFERENCES, RUN_ENDS, EVENTS, HELD_BACK, TEARDOWN_PARTS, PORT_LOADS];
