// A `key` is a RESTCONF path with a space for each slash, so that a subtree is one unbroken range of keys.
import { sql } from "drizzle-orm";
import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { keyIndex } from "./sealing.ts";

/** What a record and its past revisions have in common. Small columns come first, since SQLite reads a row in order. */
const identity = () => ({
  tenant: text().notNull(),
  key: text().notNull(),
  /** The key of the intent's head record. */
  intent: text().notNull(),
  /** The event that gave it this content. */
  sequence: integer().notNull(),
  size: integer().notNull(),
  /** Its place among its siblings, in order of creation. */
  rank: integer().notNull(),
  /** The PE that it is for. */
  element: text(),
});

const content = () => ({
  /** Canonical RFC 7951 configuration, less key material and the records below it. */
  body: text().notNull(),
  /** JSON: automatic values, by relative path. */
  assigned: text(),
  /** The key material, sealed. */
  secrets: text(),
});

export const records = sqliteTable(
  "records",
  {
    ...identity(),
    /** Rises whenever a commit writes the row; guards compare it. */
    version: integer().notNull(),
    /** The last change of configuration in it or below it: its entity-tag. */
    configured: integer().notNull(),
    /** The last change of anything in it or below it, state included. */
    touched: integer().notNull(),
    modifiedAt: integer().notNull(),
    /** On a head record: the intent's kind, its last event, and what a search looks at. */
    kind: text(),
    revision: integer(),
    customer: text(),
    label: text(),
    /** The operational status, rolled up, with the sequence that was reported on. */
    status: text(),
    statusAt: integer(),
    reported: integer(),
    ...content(),
    /** JSON: its claims and references, so that a write knows which rows to release. */
    holds: text(),
    /** JSON: what controllers have reported on it. */
    report: text(),
    /** The last event that a change to a circuit, profile or segment under it has caused. */
    affected: integer(),
    /** JSON: where its parts lie and what they rest on, which status and health are judged by. */
    placement: text(),
    /** JSON: what its reports come to, beside `status`. Null where storage format 1 wrote the last report. */
    outcome: text(),
    /** On a service that its own partner has suspended: `configured`, as that partner left it. */
    suspendedByPartner: integer(),
  },
  (table) => [
    primaryKey({ columns: [table.tenant, table.key] }),
    index("records_heads").on(table.tenant, table.kind, table.key).where(sql`kind IS NOT NULL`),
    index("records_elements").on(table.tenant, table.element, table.key).where(sql`element IS NOT NULL`),
    index("records_customer_keys")
      .on(table.tenant, sql`lower(trim(customer))`, table.key)
      .where(sql`customer IS NOT NULL`),
    keyIndex("records_keys", table.secrets),
  ],
);

/** A record as it was from `sequence` until the event `until` replaced or deleted it. */
export const revisions = sqliteTable(
  "revisions",
  { ...identity(), until: integer().notNull(), ...content() },
  (table) => [
    primaryKey({ columns: [table.tenant, table.until, table.key] }),
    index("revisions_intents").on(table.tenant, table.intent, table.until),
    keyIndex("revisions_keys", table.secrets),
  ],
);

/** One record refers to another. */
export const refs = sqliteTable(
  "refs",
  {
    tenant: text().notNull(),
    target: text().notNull(),
    /** The source's kind of record. */
    cut: text().notNull(),
    source: text().notNull(),
    /** The referring leaf, relative to the source. */
    at: text().notNull(),
    version: integer().notNull(),
    /** The last event of the commit that made it. */
    since: integer().notNull().default(0),
  },
  (table) => [primaryKey({ columns: [table.tenant, table.target, table.cut, table.source] })],
);

/** A reference that has gone, so that effective values can be worked out as of a past event. */
export const pastRefs = sqliteTable(
  "past_refs",
  {
    tenant: text().notNull(),
    target: text().notNull(),
    cut: text().notNull(),
    source: text().notNull(),
    since: integer().notNull(),
    until: integer().notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.tenant, table.until, table.target, table.cut, table.source] }),
    index("past_refs_targets").on(table.tenant, table.target, table.cut, table.until),
  ],
);

/** The outbox. An event's content is rebuilt from records and revisions. */
export const events = sqliteTable(
  "events",
  {
    tenant: text().notNull(),
    sequence: integer().notNull(),
    type: text().notNull(),
    intent: text().notNull(),
    /** Whether the intent has records below its head. */
    compound: integer().notNull(),
    at: integer().notNull(),
    actor: text().notNull(),
    actorId: text().notNull(),
    commitId: text().notNull(),
    /** JSON: the report behind a status event. */
    detail: text(),
    /** The bytes of its row and of the revisions that it made. Zero in storage format 1, which did not count them. */
    size: integer().notNull().default(0),
    /** How many events of its commit follow it. Null in storage format 1. */
    following: integer(),
    /** The path of the intent whose change has altered this one's effective values. */
    cause: text(),
    /** JSON: the records that the cause has reached, by their keys relative to the intent. */
    affected: text(),
    /** Set where a segment, a circuit or an intent with keys has not changed, but a PE starts or stops depending on it. */
    need: text({ enum: ["begins", "ends"] }),
    /** JSON, on a segment or network circuit: the PEs that depended on it before the commit, and after it if those are others. */
    neededBefore: text(),
    /** Where the need is for keys: the PEs that start or stop using them, or null if they may be any. */
    neededAfter: text(),
  },
  (table) => [
    primaryKey({ columns: [table.tenant, table.sequence] }),
    index("events_intents").on(table.tenant, table.intent, table.sequence),
  ],
);
