// What an order asks of the inventory and of its own service.
import type { Port } from "../pe-names.ts";
import type { KeyRange } from "./keys.ts";
import { overRows } from "./lists.ts";
import type { Load } from "./pe-lookup.ts";
import type { RecordRow } from "./records.ts";
import { columns, type Sql, type Statement, sql, statement } from "./sql.ts";
import { inventory, peNames, portLoads, ports, records } from "./tables.ts";

export interface OrderedPortRow {
  /** As it was asked for. */
  element: string;
  port: string;
  hasPorts: number;
  routerId: string | null;
  /** Null if the PE has no such port. */
  name: string | null;
  vlans: string | null;
  customers: string | null;
  lag: string | null;
}

/** A port of a PE that the inventory lacks gives no row. */
export const selectOrderedPorts = (tenant: string, asked: Port[]): Statement<OrderedPortRow>[] =>
  overRows(
    asked,
    ["element", "name"],
    (port) => statement<OrderedPortRow>`
      SELECT ${port.element} AS element, ${port.name} AS port, ${peNames.hasPorts},
        ${inventory.body}->>'$."router-id"' AS routerId, ${columns(ports, ["name", "vlans", "customers", "lag"])}
      FROM ${port} CROSS JOIN ${peNames} ON ${peNames.tenant} = ${tenant} AND ${peNames.name} = ${port.element}
      CROSS JOIN ${inventory} ON ${inventory.tenant} = ${tenant} AND ${inventory.name} = ${peNames.pe}
      LEFT JOIN ${ports} ON ${ports.tenant} = ${tenant} AND ${ports.pe} = ${peNames.pe} AND ${ports.name} = ${port.name}`,
  );

export interface FullPort extends Port {
  speed: number;
  /** By how much the changes would pass it. */
  excess: number;
}

/** Finds the ports whose load these changes raise past their speed, in either direction and under all names of their PE. */
export const selectFullPorts = (tenant: string, changes: (Port & Load)[]): Statement<FullPort>[] =>
  overRows(changes, ["element", "name", "toCe", "toPe"], (change) => {
    const raised = (direction: keyof Load): Sql => sql`iif(${change[direction]} > 0, ${change[direction]} + (
      SELECT total(${portLoads[direction]}) FROM json_each(${peNames.names}) alias CROSS JOIN ${portLoads}
      ON ${portLoads.tenant} = ${tenant} AND ${portLoads.element} = alias.value AND ${portLoads.port} = ${change.name}), 0)`;
    return statement<FullPort>`
      SELECT * FROM (
        SELECT ${change.element} AS element, ${ports.name}, ${ports.speed},
          max(${raised("toCe")}, ${raised("toPe")}) - ${ports.speed} AS excess
        FROM ${change} CROSS JOIN ${peNames} ON ${peNames.tenant} = ${tenant} AND ${peNames.name} = ${change.element}
        CROSS JOIN ${ports} ON ${ports.tenant} = ${tenant} AND ${ports.pe} = ${peNames.pe} AND ${ports.name} = ${change.name}
      ) WHERE excess > 0`;
  });

export type StateRow = Pick<RecordRow, "key" | "configured" | "status" | "statusAt" | "report">;

export const selectStates = (tenant: string, [from, to]: KeyRange): Statement<StateRow> => statement`
  SELECT ${columns(records, ["key", "configured", "status", "statusAt", "report"])} FROM ${records}
  WHERE ${records.tenant} = ${tenant} AND ${records.key} >= ${from} AND ${records.key} < ${to}`;
