import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { keyIndex } from "./sealing.ts";

export const webhooks = sqliteTable(
  "webhooks",
  {
    tenant: text().notNull(),
    id: text().notNull(),
    url: text().notNull(),
    /** JSON: its event patterns, elements and whether it gets key material. */
    filter: text().notNull(),
    /** Sealed JSON: the signing secret, and the one before it while they overlap. */
    secrets: text().notNull(),
    state: text({ enum: ["active", "paused", "disabled"] }).notNull(),
    /** Every event up to this sequence is delivered, skipped or filtered out. */
    cursor: integer().notNull(),
    /** Rises when an owner steps in, which ends the deliverer's run and voids a failure that is under way. */
    epoch: integer().notNull().default(0),
    lease: text(),
    leasedUntil: integer().notNull().default(0),
    failures: integer().notNull().default(0),
    failingSince: integer(),
    retryAt: integer().notNull().default(0),
    createdAt: integer().notNull(),
    /** For a partner's endpoint, the key of its customer. */
    partner: text(),
  },
  (table) => [
    primaryKey({ columns: [table.tenant, table.id] }),
    index("webhooks_partners").on(table.tenant, table.partner, table.id),
    index("webhooks_due").on(table.state, table.retryAt),
    keyIndex("webhooks_keys", table.secrets),
  ],
);

export const attempts = sqliteTable(
  "attempts",
  {
    tenant: text().notNull(),
    webhook: text().notNull(),
    /** Counts up within the webhook. */
    number: integer().notNull(),
    /** Null for a test event. */
    sequence: integer(),
    type: text().notNull(),
    at: integer().notNull(),
    milliseconds: integer().notNull(),
    status: integer(),
    error: text(),
    reply: text(),
  },
  (table) => [primaryKey({ columns: [table.tenant, table.webhook, table.number] })],
);
