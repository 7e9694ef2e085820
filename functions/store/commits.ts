// The statements that write a commit's records and events. `advanceTenant` runs first; the others count back from it.
import { chunks, raw, type Statement } from "./database.ts";

export const LAST_SEQUENCE = "(SELECT sequence FROM tenants WHERE id = ?1)";

export interface Advance {
  events: number;
  /** Whether configuration changed, and not state alone. */
  configured: boolean;
  at: number;
  /** Each counter's growth and its quota. */
  intents?: [growth: number, quota: number];
  bytes?: [growth: number, quota: number];
}

export const grown = (column: string, growth: string, quota: string): string =>
  `${column} = iif(${growth} > 0 AND ${column} + ${growth} > ${quota}, -1, ${column} + ${growth})`;

/** Returns the last sequence, and as JSON the webhooks that nobody is delivering to. A tenant that is going has no sequence. */
export const advanceTenant = (
  tenant: string,
  { events, configured, at, intents = [0, 0], bytes = [0, 0] }: Advance,
): Statement<{ sequence: number; idle: string }> =>
  raw(
    `UPDATE tenants SET sequence = iif(state = 'deleting', NULL, sequence + ?2),
       configured = iif(?3, sequence + ?2, configured), modifiedAt = iif(?3, ?4, modifiedAt),
       ${grown("intents", "?5", "?6")}, ${grown("bytes", "?7", "?8")}
     WHERE id = ?1 RETURNING sequence, (SELECT json_group_array(w.id) FROM webhooks w
       WHERE w.tenant = ?1 AND +w.state = 'active' AND w.retryAt <= ?4 AND w.leasedUntil <= ?4) AS idle`,
    tenant,
    events,
    Number(configured),
    at,
    ...intents,
    ...bytes,
  );

export interface Author {
  at: number;
  actor: string;
  actorId: string;
  commitId: string;
}

/** `back` is how many of the commit's events follow this one. */
export type EventWrite = [back: number, type: string, intent: string, compound: number];

export const insertEvents = (tenant: string, author: Author, rows: EventWrite[]): Statement[] =>
  chunks(rows).map((chunk) =>
    raw(
      `INSERT INTO events (tenant, sequence, type, intent, compound, at, actor, actorId, commitId)
       SELECT ?1, ${LAST_SEQUENCE} - (value->>0), value->>1, value->>2, value->>3, ?3, ?4, ?5, ?6 FROM json_each(?2)`,
      tenant,
      chunk,
      author.at,
      author.actor,
      author.actorId,
      author.commitId,
    ),
  );

/** The last sequence of a commit whose outcome is in doubt, or null if it did not land. */
export const selectCommitted = (
  tenant: string,
  since: number,
  commitId: string,
): Statement<{ sequence: number | null }> =>
  raw(
    "SELECT max(sequence) AS sequence FROM events WHERE tenant = ?1 AND sequence > ?2 AND commitId = ?3",
    tenant,
    since,
    commitId,
  );

export const archiveRecords = (tenant: string, rows: [key: string, back: number][]): Statement[] =>
  chunks(rows).map((chunk) =>
    raw(
      `INSERT INTO revisions (tenant, key, intent, sequence, size, rank, element, until, body, assigned, secrets)
       SELECT ?1, r.key, r.intent, r.sequence, r.size, r.rank, r.element, ${LAST_SEQUENCE} - (j.value->>1), r.body, r.assigned, r.secrets
       FROM json_each(?2) j CROSS JOIN records r ON r.tenant = ?1 AND r.key = j.value->>0`,
      tenant,
      chunk,
    ),
  );

export const deleteRecords = (tenant: string, keys: string[]): Statement[] =>
  chunks(keys).map((chunk) =>
    raw("DELETE FROM records WHERE tenant = ?1 AND key IN (SELECT value FROM json_each(?2))", tenant, chunk),
  );

/** The JSON members are text that is spliced in, which spares escaping and unescaping them. */
export interface RecordWrite {
  key: string;
  intent: string;
  /** Null where only its claims change, which is no event. */
  back: number | null;
  size: number;
  order: number;
  element: string | null;
  kind: string | null;
  customer: string | null;
  label: string | null;
  secrets: string | null;
  body: string;
  assigned: string | null;
  holds: string | null;
}

/** Room for the records of one commit between the ranks of two. */
export const RANKS_PER_COMMIT = 2 ** 16;

export const upsertRecords = (tenant: string, at: number, rows: RecordWrite[]): Statement[] =>
  chunks(
    rows.map((row) => {
      const plain = [
        row.key,
        row.intent,
        row.back,
        row.size,
        row.order,
        row.element,
        row.kind,
        row.customer,
        row.label,
        row.secrets,
      ];
      return `${JSON.stringify(plain).slice(0, -1)},${row.body},${row.assigned},${row.holds}]`;
    }),
  ).map((chunk) =>
    raw(
      `INSERT INTO records (tenant, key, intent, sequence, size, rank, element, kind, customer, label, secrets, body, assigned, holds,
         version, configured, touched, modifiedAt, revision)
       SELECT ?1, value->>0, value->>1, coalesce(t.sequence - (value->>2), 0), value->>3, t.sequence * ${RANKS_PER_COMMIT} + (value->>4),
         value->>5, value->>6, value->>7, value->>8, value->>9, value->>10, value->>11, value->>12,
         t.sequence, t.sequence, t.sequence, ?3, t.sequence - (value->>2)
       FROM tenants t CROSS JOIN json_each(?2) WHERE t.id = ?1
       ON CONFLICT (tenant, key) DO UPDATE SET sequence = max(sequence, excluded.sequence), size = excluded.size,
         element = excluded.element, customer = excluded.customer, label = excluded.label, secrets = excluded.secrets,
         body = excluded.body, assigned = excluded.assigned, holds = excluded.holds, version = excluded.version`,
      tenant,
      chunk,
      at,
    ),
  );

/**
 * Notes on existing records that they, or records below them, have changed. Their version stays, so that writers of
 * sibling records do not collide. `back` is set on an intent's head.
 */
export const stampRecords = (
  tenant: string,
  at: number,
  rows: [key: string, configured: number, back: number | null][],
): Statement[] =>
  chunks(rows).map((chunk) =>
    raw(
      `UPDATE records SET touched = ${LAST_SEQUENCE}, configured = iif(j.configured, ${LAST_SEQUENCE}, records.configured),
         modifiedAt = iif(j.configured, ?3, modifiedAt), revision = coalesce(${LAST_SEQUENCE} - j.back, revision)
       FROM (SELECT r.rowid AS id, value->>1 AS configured, value->>2 AS back
             FROM json_each(?2) CROSS JOIN records r ON r.tenant = ?1 AND r.key = value->>0 LIMIT -1 OFFSET 0) j
       WHERE records.rowid = j.id`,
      tenant,
      chunk,
      at,
    ),
  );
