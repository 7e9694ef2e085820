import { integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";

/** A PE as its owner wrote it. The next two tables are made from this one, for the write path to look up. */
export const inventory = sqliteTable(
  "inventory",
  { tenant: text().notNull(), name: text().notNull(), size: integer().notNull(), body: text().notNull() },
  (table) => [primaryKey({ columns: [table.tenant, table.name] })],
);

/** A PE's name, router ID or alias, in its plain spelling. */
export const peNames = sqliteTable(
  "pe_names",
  {
    tenant: text().notNull(),
    name: text().notNull(),
    /** The PE's name in the inventory. */
    pe: text().notNull(),
    /** JSON: all of the PE's names in their plain spelling, its own first. */
    names: text().notNull(),
    /** Whether the inventory lists any port of it. */
    hasPorts: integer().notNull(),
  },
  (table) => [primaryKey({ columns: [table.tenant, table.name] })],
);

/** A port that a PE lists, or that one of its LAGs has as a member. */
export const ports = sqliteTable(
  "ports",
  {
    tenant: text().notNull(),
    pe: text().notNull(),
    name: text().notNull(),
    /** In bits a second. A LAG without one has the sum of its members'. */
    speed: integer(),
    mtu: integer(),
    /** JSON: the first and last VLAN of each range that may be used. Null: all may. */
    vlans: text(),
    /** JSON: the customers that may order on it. */
    customers: text(),
    /** The LAG that it is a member of. */
    lag: text(),
  },
  (table) => [primaryKey({ columns: [table.tenant, table.pe, table.name] })],
);

/** The sum of the claims on a port's bandwidth, in bits a second, so that no write has to read them all. */
export const portLoads = sqliteTable(
  "port_loads",
  {
    tenant: text().notNull(),
    /** The name by which the claims know the PE, in its plain spelling. */
    element: text().notNull(),
    port: text().notNull(),
    toCe: integer().notNull(),
    toPe: integer().notNull(),
  },
  (table) => [primaryKey({ columns: [table.tenant, table.element, table.port] })],
);
