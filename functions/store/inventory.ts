// Writing and listing the inventory. Its three tables and its counters change in one batch.
import type * as schema from "../../schema/tables/inventory.ts";
import { type Growth, grown } from "./commits.ts";
import { forbid, SCANS } from "./database.ts";
import { overRows, overValues } from "./lists.ts";
import { insertInto, type Part, type Sql, type Statement, set, sql, statement, verbatim } from "./sql.ts";
import { inventory, peNames, ports, tenants } from "./tables.ts";

export type PortRow = Omit<typeof schema.ports.$inferSelect, "tenant">;
export type InventoryRow = Omit<typeof schema.inventory.$inferSelect, "tenant">;

/** All that stores one PE. Its names are in plain spelling, and `size` is that of all its rows. */
export interface PeRows extends InventoryRow {
  names: string[];
  ports: PortRow[];
}

/** What replacing or deleting a PE depends on. Both are null for a PE that is not there. */
export interface PeOutline {
  name: string;
  size: number | null;
  /** JSON. */
  names: string | null;
}

const isPe = (tenant: string, name: Part): Sql => sql`${inventory.tenant} = ${tenant} AND ${inventory.name} = ${name}`;
const isName = (tenant: string, name: Part): Sql => sql`${peNames.tenant} = ${tenant} AND ${peNames.name} = ${name}`;

const joinOutline = (tenant: string, name: Sql): Sql => sql`LEFT JOIN ${inventory} ON ${isPe(tenant, name)}
  LEFT JOIN ${peNames} ON ${isName(tenant, inventory.name)}`;

/** `isSame` tells whether the stored body is the one given. */
export const selectOutlines = (
  tenant: string,
  pes: { name: string; body: string | null }[],
): Statement<PeOutline & { isSame: number }>[] =>
  overRows(
    pes,
    ["name", "body"],
    (pe) => statement<PeOutline & { isSame: number }>`
      SELECT ${pe.name} AS name, ${inventory.size}, ${peNames.names}, ${inventory.body} IS ${pe.body} AS isSame
      FROM ${pe} ${joinOutline(tenant, pe.name)}`,
  );

export const selectChangedOutlines = (tenant: string, seen: PeOutline[]): Statement[] =>
  overRows(
    seen,
    ["name", "size", "names"],
    (pe) => statement`
      SELECT 1 FROM ${pe} ${joinOutline(tenant, pe.name)}
      WHERE ${inventory.size} IS NOT ${pe.size} OR ${peNames.names} IS NOT ${pe.names}`,
  );

/** By any of its names, in plain spelling. */
export const selectPeEntry = (tenant: string, name: string): Statement<InventoryRow> => statement`
  SELECT ${inventory}.* FROM ${peNames} CROSS JOIN ${inventory} ON ${isPe(tenant, peNames.pe)} WHERE ${isName(tenant, name)}`;

/** Once the sizes come to `maxBytes`, the rows that follow have no body. */
export const listPeEntries = (
  tenant: string,
  above: string,
  limit: number,
  maxBytes: number,
): Statement<Omit<InventoryRow, "body"> & { body: string | null }> => statement`
  SELECT page.name, page.size, iif(sum(page.size) OVER (ORDER BY page.name) - page.size < ${maxBytes},
    (SELECT ${inventory.body} FROM ${inventory} WHERE ${isPe(tenant, sql`page.name`)}), NULL) AS body
  FROM (SELECT ${inventory.name}, ${inventory.size} FROM ${inventory}
    WHERE ${inventory.tenant} = ${tenant} AND ${inventory.name} > ${above} ORDER BY ${inventory.name} LIMIT ${limit}) page
  ORDER BY page.name`;

export const selectInventoryBytes = (tenant: string): Statement<{ bytes: number }> =>
  statement`SELECT total(${inventory.size}) AS bytes FROM ${inventory} WHERE ${inventory.tenant} = ${tenant} ${verbatim(SCANS)}`;

export const deletePes = (tenant: string, pes: { name: string; names: string[] }[]): Statement[] => [
  ...overValues(
    pes.map(({ name }) => name),
    (pe) => [
      statement`DELETE FROM ${inventory} WHERE ${inventory.tenant} = ${tenant} AND ${inventory.name} IN (SELECT ${pe.value} FROM ${pe})`,
      statement`DELETE FROM ${ports} WHERE ${ports.tenant} = ${tenant} AND ${ports.pe} IN (SELECT ${pe.value} FROM ${pe})`,
    ],
  ),
  ...overValues(
    pes.flatMap(({ names }) => names),
    (name) =>
      statement`DELETE FROM ${peNames} WHERE ${peNames.tenant} = ${tenant} AND ${peNames.name} IN (SELECT ${name.value} FROM ${name})`,
  ),
];

/** A name that another PE has breaks the key of `pe_names`. */
export function insertPes(tenant: string, pes: PeRows[]): Statement[] {
  // Null for a tenant that is being deleted, which stops the batch.
  const kept = sql`(SELECT ${tenants.id} FROM ${tenants} WHERE ${tenants.id} = ${tenant} AND ${tenants.state} <> 'deleting')`;
  const names = pes.flatMap((pe) =>
    pe.names.map((name) => ({ name, pe: pe.name, names: pe.names, hasPorts: pe.ports.length > 0 })),
  );
  return [
    ...overRows(pes, ["name", "size", "body"], (row) => {
      const { name, size, body } = row;
      return statement`${insertInto(inventory, { tenant: kept, name, size, body })} FROM ${row}`;
    }),
    ...overRows(names, ["name", "pe", "names", "hasPorts"], (row) => {
      const { name, pe, names, hasPorts } = row;
      return statement`${insertInto(peNames, { tenant, name, pe, names, hasPorts })} FROM ${row}`;
    }),
    ...overRows(
      pes.flatMap((pe) => pe.ports),
      ["pe", "name", "speed", "mtu", "vlans", "customers", "lag"],
      (row) => {
        const { pe, name, speed, mtu, vlans, customers, lag } = row;
        return statement`${insertInto(ports, { tenant, pe, name, speed, mtu, vlans, customers, lag })} FROM ${row}`;
      },
    ),
  ];
}

export const countPes = (tenant: string, pes: Growth, bytes: Growth): Statement[] => [
  statement`UPDATE ${tenants} ${set(tenants, { pes: sql`${tenants.pes} + ${pes.by}`, bytes: grown(tenants.bytes, bytes) })}
    WHERE ${tenants.id} = ${tenant}`,
  forbid(
    "full",
    statement`SELECT 1 FROM ${tenants} WHERE ${tenants.id} = ${tenant} AND ${pes.by} > 0 AND ${tenants.pes} > ${pes.quota}`,
  ),
];

/** The ports that follow one, of all PEs or of one. With `text`, only those whose customers hold it, in either case. */
export function listPortRows(
  tenant: string,
  pe: string | undefined,
  [abovePe, aboveName]: readonly [string, string],
  limit: number,
  text?: string,
): Statement<PortRow> {
  const follows =
    pe === undefined
      ? sql`(${ports.pe}, ${ports.name}) > (${abovePe}, ${aboveName})`
      : sql`${ports.pe} = ${pe} AND ${ports.name} > ${aboveName}`;
  const holds = text === undefined ? sql`` : sql`AND instr(lower(${ports.customers}), ${text}) > 0`;
  return statement`SELECT * FROM ${ports} WHERE ${ports.tenant} = ${tenant} AND ${follows} ${holds} ORDER BY ${ports.pe}, ${ports.name} LIMIT ${limit}`;
}
