// The outbox, and the versions of records from which its events are rebuilt.
import type { events } from "../../schema/tables/datastore.ts";
import { chunks, raw, type Statement } from "./database.ts";
import { CONTENT, type ContentRow } from "./records.ts";
import type { Lease } from "./webhooks.ts";

export type EventRow = Omit<typeof events.$inferSelect, "tenant">;

/** One version of a record. Its content is null if the page's versions are together too large to come with it. */
export type VersionRow = Omit<ContentRow, "body"> & { intent: string; until: number | null; body: string | null };

export const MAX_VERSIONS = 30_000;
const INLINE_BYTES = 1_000_000;

/** Which events to read: SQL that yields them in order, with ?1 as the tenant and ?2 to ?4 bound. */
export interface EventPage {
  sql: string;
  params: [number | string, number | string, number];
}

const page = (where: string, ...params: EventPage["params"]): EventPage => ({
  sql: `SELECT * FROM events WHERE tenant = ?1 AND ${where} LIMIT ?4`,
  params,
});

export const eventsAfter = (sequence: number, limit: number): EventPage =>
  page("sequence > ?2 ORDER BY sequence", sequence, 0, limit);

/** None unless the lease is held. */
export const eventsAwaitedBy = ({ webhook, id }: Lease, limit: number): EventPage =>
  page(
    "sequence > (SELECT cursor FROM webhooks WHERE tenant = ?1 AND id = ?2 AND lease = ?3) ORDER BY sequence",
    webhook,
    id,
    limit,
  );

/** An intent's changes, newest first. */
export const eventsOfIntent = (intent: string, before: number, limit: number): EventPage => ({
  sql: "SELECT * FROM events INDEXED BY events_intents WHERE tenant = ?1 AND intent = ?2 AND sequence < ?3 AND detail IS NULL ORDER BY sequence DESC LIMIT ?4",
  params: [intent, before, limit],
});

export const shortened = ({ sql, params: [first, second] }: EventPage, limit: number): EventPage => ({
  sql,
  params: [first, second, limit],
});

export const selectEvents = (tenant: string, { sql, params }: EventPage): Statement<EventRow> =>
  raw(sql, tenant, ...params);

/** Every version that the page's intents had just before or at one of its events. */
export const selectVersions = (tenant: string, { sql, params }: EventPage): Statement<VersionRow> =>
  raw(
    `WITH span AS (SELECT intent, compound, min(sequence) AS low, max(sequence) AS high FROM (${sql}) GROUP BY intent),
     found AS (
       SELECT r.rowid AS id, r.key, r.intent, r.sequence, NULL AS until, r.size, r.rank, r.element FROM span CROSS JOIN records r
         ON r.tenant = ?1 AND r.key >= span.intent AND r.key < span.intent || iif(span.compound, '!', ' ')
         WHERE r.intent = span.intent AND r.sequence <= span.high
       UNION ALL
       SELECT r.rowid, r.key, r.intent, r.sequence, r.until, r.size, r.rank, r.element FROM span CROSS JOIN revisions r INDEXED BY revisions_intents
         ON r.tenant = ?1 AND r.intent = span.intent AND r.until >= span.low WHERE r.sequence <= span.high
       LIMIT ${MAX_VERSIONS})
     SELECT f.key, f.intent, f.sequence, f.until, f.size, f.rank, f.element,
       coalesce(r.body, v.body) AS body, coalesce(r.assigned, v.assigned) AS assigned, coalesce(r.secrets, v.secrets) AS secrets
     FROM (SELECT *, sum(size) OVER () <= ${INLINE_BYTES} AS fits FROM found) f
     LEFT JOIN records r ON r.rowid = iif(f.fits AND f.until IS NULL, f.id, NULL)
     LEFT JOIN revisions v ON v.rowid = iif(f.fits AND f.until IS NOT NULL, f.id, NULL)`,
    tenant,
    ...params,
  );

/** The content of these versions, wherever each is by now. */
export const selectContents = (tenant: string, versions: VersionRow[]): Statement<ContentRow>[] =>
  chunks(versions.map(({ key, sequence, intent, until }) => [key, sequence, intent, until])).map((chunk) =>
    raw(
      `SELECT ${CONTENT} FROM json_each(?2) j CROSS JOIN records r ON r.tenant = ?1 AND r.key = j.value->>0 WHERE r.sequence = j.value->>1
       UNION ALL SELECT ${CONTENT} FROM json_each(?2) j CROSS JOIN revisions r ON r.tenant = ?1 AND r.until = j.value->>3 AND r.key = j.value->>0
       UNION ALL SELECT ${CONTENT} FROM json_each(?2) j CROSS JOIN revisions r INDEXED BY revisions_intents
         ON r.tenant = ?1 AND r.intent = j.value->>2 AND r.until > j.value->>1
         WHERE j.value->>3 IS NULL AND +r.key = j.value->>0 AND r.sequence = j.value->>1
           AND NOT EXISTS (SELECT 1 FROM records WHERE tenant = ?1 AND key = j.value->>0 AND sequence = j.value->>1)`,
      tenant,
      chunk,
    ),
  );

/** Drops up to `limit` events from before `time` that no webhook awaits, and the revisions that only they needed. */
export const pruneEvents = (
  tenant: string,
  time: number,
  limit: number,
): [Statement<{ pruned: number }>, Statement, Statement] => [
  raw(
    `UPDATE tenants SET pruned = max(pruned, min(
       coalesce((SELECT min(cursor) FROM webhooks WHERE tenant = ?1), sequence),
       coalesce((SELECT min(sequence) - 1 FROM (SELECT sequence, at FROM events WHERE tenant = ?1 ORDER BY sequence LIMIT ?3) WHERE at >= ?2),
                min(sequence, pruned + ?3))))
     WHERE id = ?1 RETURNING pruned`,
    tenant,
    time,
    limit,
  ),
  raw("DELETE FROM events WHERE tenant = ?1 AND sequence <= (SELECT pruned FROM tenants WHERE id = ?1)", tenant),
  raw("DELETE FROM revisions WHERE tenant = ?1 AND until <= (SELECT pruned FROM tenants WHERE id = ?1)", tenant),
];

/** Finds a row if the intent has been deleted since the sequence. */
export const selectDeletedSince = (tenant: string, intent: string, sequence: number): Statement =>
  raw(
    "SELECT 1 FROM events INDEXED BY events_intents WHERE tenant = ?1 AND intent = ?2 AND sequence >= ?3 AND type LIKE '%.deleted' LIMIT 1",
    tenant,
    intent,
    sequence,
  );
