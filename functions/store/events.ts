// The outbox, and the versions of records from which its events are rebuilt.
import type * as schema from "../../schema/tables/datastore.ts";
import { overRows } from "./lists.ts";
import { type ContentRow, contentOf, neIdOf } from "./records.ts";
import { columns, type Sql, type Statement, set, sql, statement } from "./sql.ts";
import { events, pastRefs, records, revisions, tenants, webhooks } from "./tables.ts";
import { isAwaitedIn, type Lease } from "./webhooks.ts";

export type EventRow = Omit<typeof schema.events.$inferSelect, "tenant">;

/** One version of a record. Its content is null if the page's versions are together too large to come with it. */
export type VersionRow = Omit<ContentRow, "body"> & {
  intent: string;
  neId: string | null;
  until: number | null;
  affected: number | null;
  body: string | null;
};

export const MAX_VERSIONS = 30_000;
const INLINE_BYTES = 1_000_000;

/** Which events to read. */
export interface EventPage {
  /** Yields a tenant's events in order. */
  select(tenant: string): Sql;
  limit: number;
}

const eventsAbove = (tenant: string, sequence: Sql | number): Sql =>
  sql`SELECT * FROM ${events} WHERE ${events.tenant} = ${tenant} AND ${events.sequence} > ${sequence} ORDER BY ${events.sequence}`;

export const eventsAfter = (sequence: number, limit: number): EventPage => ({
  select: (tenant) => eventsAbove(tenant, sequence),
  limit,
});

export const eventAt = (sequence: number): EventPage => ({
  select: (tenant) =>
    sql`SELECT * FROM ${events} WHERE ${events.tenant} = ${tenant} AND ${events.sequence} = ${sequence}`,
  limit: 1,
});

/** None unless the lease is held. */
export const eventsAwaitedBy = ({ webhook, id }: Lease, limit: number): EventPage => ({
  select: (tenant) =>
    eventsAbove(
      tenant,
      sql`(SELECT ${webhooks.cursor} FROM ${webhooks}
        WHERE ${webhooks.tenant} = ${tenant} AND ${webhooks.id} = ${webhook} AND ${webhooks.lease} = ${id})`,
    ),
  limit,
});

const ofIntent = (tenant: string, intent: string): Sql =>
  sql`${events} INDEXED BY events_intents WHERE ${events.tenant} = ${tenant} AND ${events.intent} = ${intent}`;

/** Neither a report, nor news for one domain alone. */
export const IS_CHANGE = sql`${events.detail} IS NULL AND ${events.need} IS NULL`;

/** An intent's changes, newest first. */
export const eventsOfIntent = (intent: string, before: number, limit: number): EventPage => ({
  select: (tenant) => sql`SELECT * FROM ${ofIntent(tenant, intent)}
    AND ${events.sequence} < ${before} AND ${IS_CHANGE} ORDER BY ${events.sequence} DESC`,
  limit,
});

export const selectEvents = (tenant: string, { select, limit }: EventPage): Statement<EventRow> =>
  statement`${select(tenant)} LIMIT ${limit}`;

const LISTED = ["key", "intent", "sequence", "size", "rank", "element"] as const;

const spanOf = (tenant: string, { select, limit }: EventPage): Sql => sql`span AS (
  SELECT intent, compound, min(sequence) AS low, max(sequence) AS high FROM (${select(tenant)} LIMIT ${limit}) GROUP BY intent)`;

/** Every version that the intents of `span` had just before or at one of its events. */
const versionsInSpan = (tenant: string): Sql => sql`
  SELECT ${records}.rowid AS id, ${columns(records, LISTED)}, ${neIdOf(records)} AS neId, NULL AS until, ${records.affected} FROM span CROSS JOIN ${records}
    ON ${records.tenant} = ${tenant} AND ${records.key} >= span.intent AND ${records.key} < span.intent || iif(span.compound, '!', ' ')
    WHERE ${records.intent} = span.intent AND ${records.sequence} <= span.high
  UNION ALL
  SELECT ${revisions}.rowid, ${columns(revisions, LISTED)}, ${neIdOf(revisions)}, ${revisions.until}, NULL FROM span CROSS JOIN ${revisions} INDEXED BY revisions_intents
    ON ${revisions.tenant} = ${tenant} AND ${revisions.intent} = span.intent AND ${revisions.until} >= span.low
    WHERE ${revisions.sequence} <= span.high`;

const WRITTEN_PE = sql`coalesce(neId, element)`;

/** The PEs of those versions, as VPN nodes write them. */
export const selectPesOfVersions = (tenant: string, page: EventPage): Statement<{ name: string }> => statement`
  WITH ${spanOf(tenant, page)}
  SELECT DISTINCT ${WRITTEN_PE} AS name FROM (${versionsInSpan(tenant)}) WHERE element IS NOT NULL`;

const onPes = (tenant: string, pes: string[]): Sql => sql`SELECT * FROM (${versionsInSpan(tenant)})
  WHERE key = intent OR ${WRITTEN_PE} IN (SELECT value FROM json_each(${JSON.stringify(pes)}))`;

/** The versions of a page's intents: all of them, or the heads and those on some PEs. */
export const selectVersions = (tenant: string, page: EventPage, pes?: string[]): Statement<VersionRow> => statement`
  WITH ${spanOf(tenant, page)},
  found AS (${pes ? onPes(tenant, pes) : versionsInSpan(tenant)} LIMIT ${MAX_VERSIONS})
  SELECT f.key, f.intent, f.sequence, f.until, f.size, f.rank, f.element, f.neId, f.affected,
    coalesce(${records.body}, ${revisions.body}) AS body,
    coalesce(${records.assigned}, ${revisions.assigned}) AS assigned,
    coalesce(${records.secrets}, ${revisions.secrets}) AS secrets
  FROM (SELECT *, sum(size) OVER () <= ${INLINE_BYTES} AS fits FROM found) f
  LEFT JOIN ${records} ON ${records}.rowid = iif(f.fits AND f.until IS NULL, f.id, NULL)
  LEFT JOIN ${revisions} ON ${revisions}.rowid = iif(f.fits AND f.until IS NOT NULL, f.id, NULL)`;

/** The content of these versions: still current, replaced before they were listed, or replaced since. */
export const selectContents = (tenant: string, versions: VersionRow[]): Statement<ContentRow>[] =>
  overRows(versions, ["key", "sequence", "intent", "until"], (version) => {
    const isCurrent = sql`${records.tenant} = ${tenant} AND ${records.key} = ${version.key} AND ${records.sequence} = ${version.sequence}`;
    return statement<ContentRow>`
      SELECT ${contentOf(records)} FROM ${version} CROSS JOIN ${records} ON ${isCurrent}
      UNION ALL SELECT ${contentOf(revisions)} FROM ${version} CROSS JOIN ${revisions}
        ON ${revisions.tenant} = ${tenant} AND ${revisions.until} = ${version.until} AND ${revisions.key} = ${version.key}
      UNION ALL SELECT ${contentOf(revisions)} FROM ${version} CROSS JOIN ${revisions} INDEXED BY revisions_intents
        ON ${revisions.tenant} = ${tenant} AND ${revisions.intent} = ${version.intent} AND ${revisions.until} > ${version.sequence}
        WHERE ${version.until} IS NULL AND +${revisions.key} = ${version.key} AND ${revisions.sequence} = ${version.sequence}
          AND NOT EXISTS (SELECT 1 FROM ${records} WHERE ${isCurrent})`;
  });

/** Which of its oldest events a tenant can do without: those from before a time, or as many as free some bytes. */
export type Expendable = { before: number } | { bytes: number };

/** Drops up to `limit` such events that none of the carrier's webhooks awaits, and the revisions that only they needed. */
export function pruneEvents(tenant: string, expendable: Expendable, limit: number): Statement<{ pruned: number }>[] {
  const delivered = sql`coalesce((SELECT min(${webhooks.cursor}) FROM ${webhooks} WHERE ${isAwaitedIn(tenant)}), ${tenants.sequence})`;
  const oldest = sql`SELECT *, sum(size) OVER (ORDER BY sequence) - size AS freed FROM (${eventsAbove(tenant, 0)} LIMIT ${limit})`;
  const isKept = "before" in expendable ? sql`at >= ${expendable.before}` : sql`freed >= ${expendable.bytes}`;
  const last = sql`coalesce((SELECT min(sequence) - 1 FROM (${oldest}) WHERE ${isKept}),
    min(${tenants.sequence}, ${tenants.pruned} + ${limit}))`;
  const pruned = sql`(SELECT ${tenants.pruned} FROM ${tenants} WHERE ${tenants.id} = ${tenant})`;
  const gone = sql`FROM ${events} WHERE ${events.tenant} = ${tenant} AND ${events.sequence} <= ${pruned}`;
  const isTenant = sql`${tenants.id} = ${tenant}`;
  return [
    statement`UPDATE ${tenants} ${set(tenants, { pruned: sql`max(${tenants.pruned}, min(${delivered}, ${last}))` })}
      WHERE ${isTenant} RETURNING ${tenants.pruned} AS pruned`,
    statement`UPDATE ${tenants} ${set(tenants, { history: sql`${tenants.history} - (SELECT total(${events.size}) ${gone})` })}
      WHERE ${isTenant} AND EXISTS (SELECT 1 ${gone})`,
    statement`DELETE ${gone}`,
    statement`DELETE FROM ${revisions} WHERE ${revisions.tenant} = ${tenant} AND ${revisions.until} <= ${pruned}`,
    statement`DELETE FROM ${pastRefs} WHERE ${pastRefs.tenant} = ${tenant} AND ${pastRefs.until} <= ${pruned}`,
  ];
}

/** Finds a row if the intent has been deleted since the sequence. */
export const selectDeletedSince = (tenant: string, intent: string, sequence: number): Statement =>
  statement`SELECT 1 FROM ${ofIntent(tenant, intent)} AND ${events.sequence} >= ${sequence} AND ${events.type} LIKE '%.deleted' LIMIT 1`;
