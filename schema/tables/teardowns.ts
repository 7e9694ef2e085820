import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";

/** What one event removed and routers may still carry. The row goes once the removal is done. */
export const teardowns = sqliteTable(
  "teardowns",
  {
    tenant: text().notNull(),
    id: text().notNull(),
    /** The key of the intent's head record, which may be gone. */
    intent: text().notNull(),
    /** The event that tells of it. Zero if an import has brought it. */
    sequence: integer().notNull(),
    /** `done` lasts only within the batch that deletes the row. */
    state: text({ enum: ["pending", "failed", "done"] }).notNull(),
    /** JSON: an object whose keys are the webhooks that should hear of it and have not accepted the event. */
    webhooks: text().notNull(),
    createdAt: integer().notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.tenant, table.id] }),
    index("teardowns_events").on(table.tenant, table.sequence, table.id),
    index("teardowns_intents").on(table.tenant, table.intent, table.state),
  ],
);

/** What has to go from one PE. */
export const teardownParts = sqliteTable(
  "teardown_parts",
  {
    tenant: text().notNull(),
    teardown: text().notNull(),
    /** A node or an access, relative to the intent. Empty for the intent itself. */
    at: text().notNull(),
    /** The PE's name as it was written. Empty where no PE is known. */
    element: text().notNull(),
    state: text({ enum: ["pending", "failed", "removed"] }).notNull(),
    message: text(),
  },
  (table) => [primaryKey({ columns: [table.tenant, table.teardown, table.at, table.element] })],
);

/** Each of these has a note in `claims` too, which is all that the allocator sees. */
export const heldBack = sqliteTable(
  "held_back",
  {
    tenant: text().notNull(),
    teardown: text().notNull(),
    space: text().notNull(),
    position: text().notNull(),
    /** The position before it, where pools draw from the space, so that SQL alone can mend the runs when it is released. */
    predecessor: text(),
    value: text().notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.tenant, table.teardown, table.space, table.position] }),
    index("held_back_positions").on(table.tenant, table.space, table.position, table.teardown),
  ],
);
