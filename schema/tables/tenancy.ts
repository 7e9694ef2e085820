// Columns are named as their properties are, so that a row needs no mapping. Times are Unix milliseconds.
import { sql } from "drizzle-orm";
import { check, index, integer, primaryKey, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";
import { keyIndex } from "./sealing.ts";

export const tenants = sqliteTable(
  "tenants",
  {
    id: text().primaryKey(),
    name: text().notNull(),
    asn: integer().notNull(),
    foreignData: text({ enum: ["refuse", "keep"] }).notNull(),
    state: text({ enum: ["active", "suspended", "deleting"] }).notNull(),
    /** JSON: the quotas that differ from the deployment's. */
    quotas: text().notNull(),
    createdAt: integer().notNull(),
    /** Set for a sandbox, and for a tenant that is being deleted. */
    expiresAt: integer(),
    /** Of the last event. */
    sequence: integer().notNull().default(0),
    /** `sequence` as of the last change of configuration: the datastore's entity-tag. */
    configured: integer().notNull().default(0),
    modifiedAt: integer().notNull(),
    /** Events up to this sequence are gone. */
    pruned: integer().notNull().default(0),
    pruneAt: integer().notNull(),
    intents: integer().notNull().default(0),
    bytes: integer().notNull().default(0),
    reservations: integer().notNull().default(0),
    /** The sum of `size` over its events. */
    history: integer().notNull().default(0),
    /** The sum of `size` over its rows in `idempotency`. */
    answerBytes: integer().notNull().default(0),
    /** How many PEs its inventory has. */
    pes: integer().notNull().default(0),
    /** Rises whenever the name, router ID or aliases of a PE change. Guards compare it. */
    peNamesVersion: integer().notNull().default(0),
    /** JSON: the warnings that refuse a write. */
    refuse: text().notNull().default("[]"),
    /** When a removal is done. */
    teardown: text({ enum: ["delivered", "reported"] })
      .notNull()
      .default("delivered"),
    /** How many removals are open. */
    openTeardowns: integer().notNull().default(0),
    /** Counts the commits that made no event, so that a record's version rises with those too. */
    eventlessCommits: integer().notNull().default(0),
    /** JSON: what the recheck of its intents has left to do. The defaults of these two are for tenants of storage format 1. */
    recheck: text().default('{"from":"","corrections":null}'),
    /** Whether it may hold claims that clash, since an upgrade, an import or a new alias has let some in. */
    mayClash: integer().notNull().default(1),
  },
  (table) => [
    index("tenants_expiry").on(table.expiresAt).where(sql`expiresAt IS NOT NULL`),
    index("tenants_pruning").on(table.pruneAt),
    index("tenants_rechecks").on(table.id).where(sql`recheck IS NOT NULL`),
    // A write that would pass a quota sets its counter to -1, which rolls the batch back.
    check("quota_intents", sql`intents >= 0`),
    check("quota_bytes", sql`bytes >= 0`),
    check("quota_history", sql`history >= 0`),
    check("quota_reservations", sql`reservations >= 0`),
  ],
);

export const tokens = sqliteTable(
  "tokens",
  {
    tenant: text().notNull(),
    id: text().notNull(),
    hash: text().notNull(),
    name: text().notNull(),
    role: text({ enum: ["owner", "writer", "controller", "reader", "partner"] }).notNull(),
    createdAt: integer().notNull(),
    expiresAt: integer(),
    /** JSON: the patterns of the domain to which it is confined. */
    elements: text(),
    /** Of a partner, as it was written. */
    customer: text(),
  },
  (table) => [primaryKey({ columns: [table.tenant, table.id] }), uniqueIndex("tokens_hash").on(table.hash)],
);

export const idempotency = sqliteTable(
  "idempotency",
  {
    tenant: text().notNull(),
    key: text().notNull(),
    fingerprint: text().notNull(),
    /** The request that is working on it. */
    request: text().notNull(),
    /** Set inside the request's own write, so that it is true even if the Worker dies before it answers. */
    applied: integer().notNull().default(0),
    /** Sealed, since an answer can hold a token. */
    answer: text(),
    startedAt: integer().notNull(),
    /** What the row adds to its tenant's `answerBytes`. */
    size: integer().notNull().default(0),
  },
  (table) => [
    primaryKey({ columns: [table.tenant, table.key] }),
    index("idempotency_age").on(table.startedAt),
    keyIndex("idempotency_keys", table.answer),
  ],
);

/** Never holds a row. Inserting one breaks a named constraint, which is how a batch asserts a condition. */
export const guard = sqliteTable("guard", { stale: integer(), refused: integer(), full: integer() }, () => [
  check("guard_stale", sql`stale IS NULL`),
  check("guard_refused", sql`refused IS NULL`),
  check("guard_full", sql`"full" IS NULL`),
]);
