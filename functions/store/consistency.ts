// The invariants of one tenant's rows, checked a page of one table at a time. Each holds after every commit, and a page
// is checked in one batch, so parallel writes cannot make a breach appear.
import type { Claim } from "./claims.ts";
import { raw, type Statement } from "./database.ts";
import { overRows } from "./lists.ts";
import { statement } from "./sql.ts";
import { claims, reservations } from "./tables.ts";

export interface Breach {
  invariant: string;
  detail: string;
}

/** A table, with what can be wrong with its rows. */
export interface Walk {
  table: string;
  /** The primary key after the tenant, and a value below all of its rows. */
  key: string[];
  start: (string | number)[];
  /** What the invariants need besides the key. */
  columns?: string[];
  /** The bytes of JSON that checking a row parses. */
  weight?: string;
  /** Queries over `page` that find what breaks each. */
  invariants: Record<string, string>;
}

const PATH = "replace(r.key, ' ', '/')";

/** Reads the stored form of `holds` (holds.ts) of the records `r`, and names its parts. */
const claimsHeldBy = (records: string): string =>
  `(SELECT r.key, ${PATH} AS source, h.value->>0 AS space, h.value->>1 AS position, h.value->>2 AS owner,
      h.value->>4 AS value, h.value->>5 AS pool FROM ${records} CROSS JOIN json_each(r.holds, '$[0]') h)`;
const referencesHeldBy = (records: string): string =>
  `(SELECT r.key AS source, replace(h.value->>0, '/', ' ') AS target, h.value->>1 AS at, h.value->>2 AS required
    FROM ${records} CROSS JOIN json_each(r.holds, '$[1]') h)`;

const OWN = "page CROSS JOIN records r ON r.rowid = page.id";
const SOURCE = "replace(source, '/', ' ')";
const SOURCES = `(SELECT DISTINCT ${SOURCE} AS key FROM page) s CROSS JOIN records r ON r.tenant = ?1 AND r.key = s.key`;
/** Each source is parsed once, however many of its rows the page has. */
const SOURCE_WEIGHT = `iif(row_number() OVER (PARTITION BY source ORDER BY place) = 1,
  (SELECT octet_length(holds) FROM records WHERE tenant = ?1 AND key = ${SOURCE}), 0)`;

const tenantColumn = (column: string): string => `(SELECT ${column} FROM tenants WHERE id = ?1)`;
const SAME_SPOT = "SELECT 1 FROM claims o WHERE o.tenant = ?1 AND o.space = c.space AND o.position = c.position";

const RECORDS: Walk = {
  table: "records",
  key: ["key"],
  start: [""],
  weight:
    "(SELECT coalesce(octet_length(holds), 0) + coalesce(octet_length(assigned), 0) FROM records WHERE rowid = found.id)",
  invariants: {
    "claim-missing": `SELECT source || ' ' || value AS detail FROM ${claimsHeldBy(OWN)} held WHERE NOT EXISTS (SELECT 1 FROM claims c
      WHERE c.tenant = ?1 AND c.space = held.space AND c.position = held.position AND c.owner = held.owner AND c.source = held.source)`,

    // Most values are claimed by their own record, which spares a look at the rest of the intent.
    "value-unclaimed": `SELECT replace(drawn.key, ' ', '/') || at AS detail FROM
        (SELECT r.key, r.intent, a.key AS at, a.value->>'pool' AS pool, '' || (a.value->>'value') AS value
         FROM ${OWN} CROSS JOIN json_each(r.assigned) a WHERE a.value->>'pool' IS NOT NULL) drawn
      WHERE CASE WHEN json_array(drawn.key, drawn.pool, drawn.value) IN (SELECT json_array(key, pool, value) FROM ${claimsHeldBy(OWN)}) THEN 0
        ELSE NOT EXISTS (SELECT 1 FROM records r CROSS JOIN json_each(r.holds, '$[0]') h
          WHERE r.tenant = ?1 AND r.key >= drawn.intent AND r.key < drawn.intent || '!' AND r.intent = drawn.intent
            AND h.value->>5 = drawn.pool AND h.value->>4 = drawn.value) END`,

    "reference-dangles": `SELECT replace(source, ' ', '/') || at AS detail FROM ${referencesHeldBy(OWN)} held WHERE required
      AND NOT EXISTS (SELECT 1 FROM records WHERE tenant = ?1 AND key = held.target)`,

    // The cut is part of the key but not of the hold, so each cut that refers to the target is tried.
    "reference-missing": `SELECT replace(source, ' ', '/') || at AS detail FROM ${referencesHeldBy(OWN)} held WHERE NOT EXISTS (
      WITH RECURSIVE cuts(name) AS (SELECT '' UNION ALL
        SELECT (SELECT min(cut) FROM refs WHERE tenant = ?1 AND target = held.target AND cut > cuts.name) FROM cuts WHERE name IS NOT NULL)
      SELECT 1 FROM cuts CROSS JOIN refs f ON f.tenant = ?1 AND f.target = held.target AND f.cut = cuts.name AND f.source = held.source)`,

    "record-orphaned": `SELECT ${PATH} AS detail FROM ${OWN} WHERE NOT EXISTS (SELECT 1 FROM records WHERE tenant = ?1 AND key = r.intent)`,

    "events-differ": `SELECT ${PATH} AS detail FROM ${OWN} WHERE r.sequence > ${tenantColumn("pruned")}
      AND NOT EXISTS (SELECT 1 FROM events WHERE tenant = ?1 AND sequence = r.sequence AND intent = r.intent)`,
  },
};

const CLAIMS: Walk = {
  table: "claims",
  key: ["space", "position", "owner", "source"],
  start: ["", "", "", ""],
  columns: ["value", "pool"],
  weight: SOURCE_WEIGHT,
  invariants: {
    "value-leaked": `SELECT c.space || ' ' || c.value || ' ' || c.source AS detail FROM page c
      WHERE NOT EXISTS (SELECT 1 FROM reservations WHERE tenant = ?1 AND id = c.source AND value = c.value)
      AND json_array(c.source, c.space, c.position, c.owner) NOT IN (SELECT json_array(source, space, position, owner) FROM ${claimsHeldBy(SOURCES)})`,

    // Route targets may be shared. What a pool has handed out twice is a fault in any space.
    "value-held-twice": `SELECT c.space || ' ' || c.value AS detail FROM page c
      WHERE (c.space <> 'route-target' AND c.owner <> '' AND EXISTS (${SAME_SPOT} AND o.owner > c.owner))
        OR (c.pool IS NOT NULL AND EXISTS (${SAME_SPOT} AND +o.pool IS NOT NULL AND o.rowid <> c.id))`,

    "accesses-disagree": `SELECT c.space AS detail FROM page c WHERE c.space >= 'lacp-' AND c.space < 'lacp.'
      AND EXISTS (SELECT 1 FROM claims o WHERE o.tenant = ?1 AND o.space = c.space AND o.position > c.position)`,
  },
};

const REFERENCES: Walk = {
  table: "refs",
  key: ["target", "cut", "source"],
  start: ["", "", ""],
  columns: ["at"],
  weight: SOURCE_WEIGHT,
  invariants: {
    "reference-leaked": `SELECT replace(source, ' ', '/') || at AS detail FROM page
      WHERE json_array(target, source) NOT IN (SELECT json_array(target, source) FROM ${referencesHeldBy(SOURCES)})`,
  },
};

const RUN_ENDS: Walk = {
  table: "run_ends",
  key: ["space", "position"],
  start: ["", ""],
  invariants: {
    "run-end-unclaimed": `SELECT space || ' ' || position AS detail FROM page c WHERE NOT EXISTS (${SAME_SPOT})`,
  },
};

const EVENTS: Walk = {
  table: "events",
  key: ["sequence"],
  start: [-1],
  columns: ["intent", "type", "detail IS NULL AS isChange"],
  invariants: {
    // The event after the pruned ones is there, and so is the one after each event but the last.
    "event-missing": `SELECT 'the sequence has a gap' AS detail FROM tenants t
      CROSS JOIN (SELECT sequence, 1 AS kept FROM page UNION ALL SELECT ${tenantColumn("pruned")}, 0) e WHERE t.id = ?1
      AND (e.sequence > t.sequence OR (e.kept AND e.sequence <= t.pruned)
        OR (e.sequence < t.sequence AND NOT EXISTS (SELECT 1 FROM events WHERE tenant = ?1 AND sequence = e.sequence + 1)))`,

    // Replaying the events gives the store if each intent's last event says what its records say.
    "events-differ": `SELECT replace(e.intent, ' ', '/') AS detail FROM page e LEFT JOIN records r ON r.tenant = ?1 AND r.key = e.intent
      WHERE e.isChange AND r.revision IS NOT iif(e.type LIKE '%.deleted', NULL, e.sequence) AND NOT EXISTS (
        SELECT 1 FROM events INDEXED BY events_intents WHERE tenant = ?1 AND intent = e.intent AND sequence > e.sequence AND detail IS NULL)`,
  },
};

export const WALKS: Walk[] = [RECORDS, CLAIMS, REFERENCES, RUN_ENDS, EVENTS];

export const MAX_BREACHES = 20;
const PAGE_WEIGHT = 4_000_000;

export interface PageEnd {
  /** JSON: the key of its last row. */
  last: string;
  isFull: number;
}

/** Where the page that follows `above` ends. No row if the table has no more. */
export function selectPageEnd(tenant: string, walk: Walk, above: unknown[], rows: number): Statement<PageEnd> {
  const key = walk.key.join(", ");
  return raw(
    `SELECT json_array(${key}) AS last, place = ?2 OR spent + weight >= ${PAGE_WEIGHT} AS isFull
     FROM (SELECT *, total(weight) OVER (ORDER BY place) - weight AS spent FROM (
       SELECT *, coalesce(${walk.weight ?? 0}, 0) AS weight FROM (SELECT *, row_number() OVER (ORDER BY ${key}) AS place FROM (
         SELECT rowid AS id, ${key} FROM ${walk.table} WHERE tenant = ?1 AND (${key}) > (${parameters(3, walk)}) ORDER BY ${key} LIMIT ?2)) found))
     WHERE spent < ${PAGE_WEIGHT} ORDER BY place DESC LIMIT 1`,
    ...[tenant, rows, ...above],
  );
}

const parameters = (first: number, { key }: Walk): string => key.map((_, index) => `?${first + index}`).join(", ");

/** The breaches among the rows above one key, up to and with another. */
export function selectBreaches(tenant: string, walk: Walk, above: unknown[], last: unknown[]): Statement<Breach>[] {
  const key = walk.key.join(", ");
  const page = `SELECT rowid AS id, ${[key, ...(walk.columns ?? [])].join(", ")} FROM ${walk.table}
    WHERE tenant = ?1 AND (${key}) > (${parameters(3, walk)}) AND (${key}) <= (${parameters(3 + walk.key.length, walk)})`;
  return Object.entries(walk.invariants).map(([name, query]) =>
    raw(
      `WITH page AS MATERIALIZED (${page}) SELECT DISTINCT ?2 AS invariant, detail FROM (${query}) LIMIT ${MAX_BREACHES}`,
      ...[tenant, name, ...above, ...last],
    ),
  );
}

/** Those of the reservations that still stand, and lack their claim. */
export const selectUnclaimed = (tenant: string, expected: Claim[]): Statement<Breach>[] =>
  overRows(
    expected,
    ["source", "space", "position", "value"],
    (row) => statement<Breach>`
      SELECT 'reservation-unclaimed' AS invariant, ${reservations.id} AS detail FROM ${row} CROSS JOIN ${reservations}
        ON ${reservations.tenant} = ${tenant} AND ${reservations.id} = ${row.source} AND ${reservations.value} = ${row.value}
      WHERE NOT EXISTS (SELECT 1 FROM ${claims} WHERE ${claims.tenant} = ${tenant} AND ${claims.space} = ${row.space}
        AND ${claims.position} = ${row.position} AND ${claims.owner} = '' AND ${claims.source} = ${row.source}) LIMIT ${MAX_BREACHES}`,
  );
