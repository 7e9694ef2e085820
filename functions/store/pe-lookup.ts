// Looking up PEs and ports in the inventory, by any of a PE's names.
import type * as schema from "../../schema/tables/inventory.ts";
import { type Pe, type Port, plainName, unlistedPe } from "../pe-names.ts";
import type { Store } from "./database.ts";
import { numbered, overRows, overValues } from "./lists.ts";
import { columns, insertInto, readAs, type Sql, type Statement, set, sql, statement, verbatim } from "./sql.ts";
import { inventory, peNames, portLoads, ports, proposedLoad, tenants } from "./tables.ts";

const isNamed = (tenant: string, name: Sql): Sql => sql`${peNames.tenant} = ${tenant} AND ${peNames.name} = ${name}`;

/** `names` are in plain spelling. One that the inventory lacks gives no row. */
export const selectPes = (tenant: string, names: string[]): Statement<[name: string, pe: Pe]>[] =>
  readAs(
    overValues(
      names,
      (name) => statement<{ name: string; names: string }>`
        SELECT ${peNames.name}, ${peNames.names} FROM ${name} CROSS JOIN ${peNames} ON ${isNamed(tenant, name.value)}`,
    ),
    (row): [string, Pe][] => [[row.name, { names: JSON.parse(row.names), isInInventory: true }]],
  );

/** Gives the PE that each of these names means. */
export async function readPes({ db, tenant }: Store, names: Iterable<string>): Promise<(name: string) => Pe> {
  const listed = new Map(await db.all(selectPes(tenant, [...new Set([...names].map(plainName))])));
  return (name) => listed.get(plainName(name)) ?? unlistedPe(name);
}

/** The names of the inventory's PEs, in order. */
export const selectPeNames = (tenant: string, above: string, limit: number): Statement<{ name: string }> => statement`
  SELECT ${peNames.name} FROM ${peNames} WHERE ${peNames.tenant} = ${tenant} AND ${peNames.name} > ${above}
  ORDER BY ${peNames.name} LIMIT ${limit}`;

export const selectRouterIds = (
  tenant: string,
  names: string[],
): Statement<{ name: string; routerId: string | null }>[] =>
  overValues(
    names,
    (name) => statement<{ name: string; routerId: string | null }>`
      SELECT ${peNames.name}, ${inventory.body}->>'$."router-id"' AS routerId
      FROM ${name} CROSS JOIN ${peNames} ON ${isNamed(tenant, name.value)}
      CROSS JOIN ${inventory} ON ${inventory.tenant} = ${tenant} AND ${inventory.name} = ${peNames.pe}`,
  );

/** Finds a row once a PE has gained or lost a name. */
export const selectRenamedPes = (tenant: string, version: number): Statement =>
  statement`SELECT 1 FROM ${tenants} WHERE ${tenants.id} = ${tenant} AND ${tenants.peNamesVersion} <> ${version}`;

export interface Load {
  toCe: number;
  toPe: number;
}

/** A port of a PE that is in the inventory. */
export interface PortFacts
  extends Load,
    Pick<typeof schema.ports.$inferSelect, "speed" | "mtu" | "vlans" | "customers" | "lag"> {
  /** Which of the ports that were asked for it is. */
  index: number;
  /** The PE's name in the inventory. */
  pe: string;
  hasPorts: number;
  /** Null if the PE has no such port. */
  name: string | null;
}

/** The load is that under all of the PE's names. */
export const selectPortFacts = (tenant: string, asked: Port[]): Statement<PortFacts>[] =>
  overRows(numbered(asked), ["index", "element", "name"], (port) => {
    const total = (direction: keyof Load): Sql => sql`(
      SELECT total(${portLoads[direction]}) FROM json_each(${peNames.names}) alias CROSS JOIN ${portLoads}
      ON ${portLoads.tenant} = ${tenant} AND ${portLoads.element} = alias.value AND ${portLoads.port} = ${port.name}
    ) AS ${verbatim(direction)}`;
    return statement<PortFacts>`
      SELECT ${port.index} AS "index", ${peNames.pe}, ${peNames.hasPorts},
        ${columns(ports, ["name", "speed", "mtu", "vlans", "customers", "lag"])}, ${total("toCe")}, ${total("toPe")}
      FROM ${port} CROSS JOIN ${peNames} ON ${isNamed(tenant, port.element)}
      LEFT JOIN ${ports} ON ${ports.tenant} = ${tenant} AND ${ports.pe} = ${peNames.pe} AND ${ports.name} = ${port.name}`;
  });

/** Adds to the loads of ports, or takes from them. */
export const addLoads = (tenant: string, changes: (Port & Load)[]): Statement[] =>
  overRows(changes, ["element", "name", "toCe", "toPe"], (row) => [
    statement`
      ${insertInto(portLoads, { tenant, element: row.element, port: row.name, toCe: row.toCe, toPe: row.toPe })} FROM ${row} WHERE true
      ON CONFLICT DO UPDATE ${set(portLoads, {
        toCe: sql`${portLoads.toCe} + ${proposedLoad.toCe}`,
        toPe: sql`${portLoads.toPe} + ${proposedLoad.toPe}`,
      })}`,
    statement`
      DELETE FROM ${portLoads} WHERE rowid IN (SELECT ${portLoads}.rowid FROM ${row} CROSS JOIN ${portLoads}
        ON ${portLoads.tenant} = ${tenant} AND ${portLoads.element} = ${row.element} AND ${portLoads.port} = ${row.name}
        WHERE ${portLoads.toCe} = 0 AND ${portLoads.toPe} = 0)`,
  ]);
