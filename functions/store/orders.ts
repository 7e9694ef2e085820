// What an order asks of the inventory and of its own service.
import type { Port } from "../pe-names.ts";
import { type ClaimRange, IS_HELD_BACK } from "./claims.ts";
import { hasCustomerKey } from "./intents.ts";
import type { KeyRange } from "./keys.ts";
import { numbered, overRows, overValues } from "./lists.ts";
import type { Load } from "./pe-lookup.ts";
import type { RecordRow } from "./records.ts";
import { columns, join, readAs, type Sql, type Statement, set, sql, statement } from "./sql.ts";
import {
  claim,
  claims,
  head,
  IS_BELOW_HEAD,
  inventory,
  node,
  peNames,
  portLoads,
  ports,
  records,
  reservations,
  tenants,
} from "./tables.ts";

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
const selectPortsOf = (
  tenant: string,
  from: Sql,
  port: Record<keyof Port, Sql>,
): Statement<OrderedPortRow> => statement`
  SELECT ${port.element} AS element, ${port.name} AS port, ${peNames.hasPorts},
    ${inventory.body}->>'$."router-id"' AS routerId, ${columns(ports, ["name", "vlans", "customers", "lag"])}
  FROM ${from} CROSS JOIN ${peNames} ON ${peNames.tenant} = ${tenant} AND ${peNames.name} = ${port.element}
  CROSS JOIN ${inventory} ON ${inventory.tenant} = ${tenant} AND ${inventory.name} = ${peNames.pe}
  LEFT JOIN ${ports} ON ${ports.tenant} = ${tenant} AND ${ports.pe} = ${peNames.pe} AND ${ports.name} = ${port.name}`;

export const selectOrderedPorts = (tenant: string, asked: Port[]): Statement<OrderedPortRow>[] =>
  overRows(asked, ["element", "name"], (port) => selectPortsOf(tenant, port, port));

/** The members of the segments with these keys, as far as their PEs are spelt plainly. */
export const selectSegmentPorts = (tenant: string, keys: string[]): Statement<OrderedPortRow>[] =>
  overValues(keys, (key) =>
    selectPortsOf(
      tenant,
      sql`${key} CROSS JOIN ${records} ON ${records.tenant} = ${tenant} AND ${records.key} = ${key.value}
        CROSS JOIN json_each(${records.body}, '$.member') member`,
      { element: sql`(member.value->>'$."ne-id"')`, name: sql`(member.value->>'$."interface-id"')` },
    ),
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

export const notePartnersSuspension = (tenant: string, key: string): Statement => statement`
  UPDATE ${records} ${set(records, { suspendedByPartner: records.configured })}
  WHERE ${records.tenant} = ${tenant} AND ${records.key} = ${key}`;

/** Finds a row if the tenant's count and the customer's together pass a `room`. Below half of that, no service is read. */
export function selectAboveShare(
  tenant: string,
  customerKey: string,
  limits: { name: "intents" | "bytes"; room: number }[],
): Statement {
  const own = {
    intents: sql`count(*)`,
    bytes: sql`total(${head.size} + (SELECT total(${node.size}) FROM ${node} WHERE ${IS_BELOW_HEAD}))`,
  };
  const passed = limits.map(
    ({ name, room }) => sql`CASE WHEN 2 * ${tenants[name]} > ${room} THEN ${tenants[name]} + (
      SELECT ${own[name]} FROM ${head} INDEXED BY records_customer_keys
      WHERE ${head.tenant} = ${tenant} AND ${head.customer} IS NOT NULL AND ${hasCustomerKey(customerKey)}) > ${room} END`,
  );
  return statement`SELECT 1 FROM ${tenants} WHERE ${tenants.id} = ${tenant} AND (${join(passed, " OR ")})`;
}

/** Those of the ranges that have a claim which meets the condition. */
function selectClaimed<Range extends ClaimRange>(tenant: string, ranges: Range[], condition: Sql): Statement<Range>[] {
  const rows = ranges.map(({ space, from: [from, fromOwner], to: [to, toOwner] }) => ({
    space,
    from,
    fromOwner,
    to,
    toOwner,
  }));
  const statements = overRows(
    numbered(rows),
    ["index", "space", "from", "fromOwner", "to", "toOwner"],
    (range) => statement<{ number: number }>`
      SELECT ${range.index} AS number FROM ${range} WHERE EXISTS (
        SELECT 1 FROM ${claims} WHERE ${claims.tenant} = ${tenant} AND ${claims.space} = ${range.space}
          AND (${claims.position}, ${claims.owner}) >= (${range.from}, ${range.fromOwner})
          AND (${claims.position}, ${claims.owner}) < (${range.to}, ${range.toOwner}) AND ${condition})`,
  );
  return readAs(statements, ({ number }) => [ranges[number] as Range]);
}

/** `service` is a path. */
export const selectClaimedByOthers = <Range extends ClaimRange>(
  tenant: string,
  ranges: Range[],
  service: string,
): Statement<Range>[] => selectClaimed(tenant, ranges, sql`instr(${claims.source} || '/', ${`${service}/`}) <> 1`);

export const selectReserved = <Range extends ClaimRange>(
  tenant: string,
  ranges: Range[],
  now: number,
): Statement<Range>[] =>
  selectClaimed(
    tenant,
    ranges,
    sql`EXISTS (SELECT 1 FROM ${reservations} WHERE ${reservations.tenant} = ${tenant}
      AND ${reservations.id} = ${claims.source} AND (${reservations.expiresAt} IS NULL OR ${reservations.expiresAt} > ${now}))`,
  );

/** Tags that are held back, but not for the service `own`. The outer tag of a pair does not count, since pairs may share it. */
export const selectHeldBackTags = <Range extends ClaimRange>(
  tenant: string,
  ranges: Range[],
  own: string,
): Statement<Range>[] =>
  selectClaimed(
    tenant,
    ranges,
    sql`${IS_HELD_BACK} AND ${claims.at} <> ${own} AND NOT EXISTS (
      SELECT 1 FROM ${claim} WHERE ${claim.tenant} = ${tenant} AND ${claim.space} = 'qinq' || substr(${claims.space}, length('vlan/'))
        AND ${claim.position} > ${claims.value} || '.' AND ${claim.position} < ${claims.value} || '/' AND ${claim.source} = ${claims.source})`,
  );
