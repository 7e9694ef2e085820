import { sql } from "drizzle-orm";
import { index, integer, primaryKey, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";

export const pools = sqliteTable(
  "pools",
  {
    tenant: text().notNull(),
    name: text().notNull(),
    kind: text().notNull(),
    /** JSON: its ranges, or its prefix and prefix length. */
    extent: text().notNull(),
    createdAt: integer().notNull(),
  },
  (table) => [primaryKey({ columns: [table.tenant, table.name] })],
);

/** A record or a reservation holds a position in a space of values. */
export const claims = sqliteTable(
  "claims",
  {
    tenant: text().notNull(),
    space: text().notNull(),
    /** Where pools draw from the space, fixed-width hexadecimal, since D1 integers end at 2^53. */
    position: text().notNull(),
    /** Claims with one owner never conflict. Empty for one that only keeps the allocator away. */
    owner: text().notNull(),
    /** A record's path or a reservation's id. */
    source: text().notNull(),
    /** The claiming node, relative to the source. */
    at: text().notNull(),
    value: text().notNull(),
    /** The pool that handed it out. */
    pool: text(),
  },
  (table) => [
    primaryKey({ columns: [table.tenant, table.space, table.position, table.owner, table.source] }),
    index("claims_pools").on(table.tenant, table.pool, table.position).where(sql`pool IS NOT NULL`),
  ],
);

/** Each claimed position whose successor is free, so that one seek skips any run of used values. */
export const runEnds = sqliteTable(
  "run_ends",
  { tenant: text().notNull(), space: text().notNull(), position: text().notNull() },
  (table) => [primaryKey({ columns: [table.tenant, table.space, table.position] })],
);

export const reservations = sqliteTable(
  "reservations",
  {
    tenant: text().notNull(),
    id: text().notNull(),
    pool: text().notNull(),
    kind: text().notNull(),
    scope: text().notNull(),
    holder: text().notNull(),
    value: text().notNull(),
    createdAt: integer().notNull(),
    expiresAt: integer(),
  },
  (table) => [
    primaryKey({ columns: [table.tenant, table.id] }),
    uniqueIndex("reservations_holders").on(table.tenant, table.holder, table.pool, table.scope),
    index("reservations_expiry").on(table.tenant, table.expiresAt).where(sql`expiresAt IS NOT NULL`),
  ],
);
