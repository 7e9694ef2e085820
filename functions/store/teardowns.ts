// Open removals: what they await, the values that they hold back, and how they end.
import type * as schema from "../../schema/tables/teardowns.ts";
import { IS_HELD_BACK, type PositionRange } from "./claims.ts";
import { overRows } from "./lists.ts";
import { columns, insertInto, type Part, readAs, type Sql, type Statement, set, sql, statement } from "./sql.ts";
import {
  claims,
  events,
  heldBack,
  lastSequence,
  teardownParts as parts,
  records,
  runEnds,
  teardown,
  teardowns,
  tenants,
  webhooks,
} from "./tables.ts";

export type TeardownRow = typeof schema.teardowns.$inferSelect;
export type PartRow = Omit<typeof schema.teardownParts.$inferSelect, "tenant">;
export type HeldBackRow = Omit<typeof schema.heldBack.$inferSelect, "tenant">;

/** Some of a tenant's removals, as a condition on the table `teardowns`. */
export type Selection = Sql;

/** By row id, or the planner may prefer the index of events and read all of the tenant's. */
const foundBy = (source: Sql, condition: Sql): Selection =>
  sql`${teardowns}.rowid IN (SELECT teardown.rowid FROM ${source} WHERE ${condition})`;

export const withIds = (tenant: string, ids: string[]): Selection =>
  foundBy(
    sql`json_each(${JSON.stringify(ids)}) asked CROSS JOIN ${teardown}`,
    sql`${teardown.tenant} = ${tenant} AND ${teardown.id} = asked.value`,
  );

/** Those whose events follow one sequence, up to and with another. */
export const between = (tenant: string, above: Part, last: Part = Number.MAX_SAFE_INTEGER): Selection =>
  sql`${teardowns.tenant} = ${tenant} AND ${teardowns.sequence} > ${above} AND ${teardowns.sequence} <= ${last}`;

export const everyTeardown = (tenant: string): Selection => between(tenant, -1);

export const ofIntent = (tenant: string, intent: Part): Selection =>
  foundBy(teardown, sql`${teardown.tenant} = ${tenant} AND ${teardown.intent} = ${intent}`);

const isPart = sql`${parts.tenant} = ${teardowns.tenant} AND ${parts.teardown} = ${teardowns.id}`;
const isHeld = sql`${heldBack.tenant} = ${teardowns.tenant} AND ${heldBack.teardown} = ${teardowns.id}`;
const hasPart = (condition: Sql): Sql => sql`EXISTS (SELECT 1 FROM ${parts} WHERE ${isPart} AND ${condition})`;

export interface NewTeardown extends Pick<TeardownRow, "id" | "intent" | "webhooks"> {
  /** How many of the commit's events follow its own. Null for one that is imported. */
  back: number | null;
}

export const insertTeardowns = (tenant: string, at: number, rows: NewTeardown[]): Statement[] =>
  overRows(rows, ["id", "intent", "webhooks", "back"], (row) => {
    const sequence = sql`coalesce(${lastSequence(tenant)} - ${row.back}, 0)`;
    const values = { id: row.id, intent: row.intent, webhooks: row.webhooks, sequence };
    return statement`${insertInto(teardowns, { tenant, ...values, state: "pending", createdAt: at })} FROM ${row}`;
  });

export const countTeardowns = (tenant: string, by: Part): Statement => statement`
  UPDATE ${tenants} ${set(tenants, { openTeardowns: sql`${tenants.openTeardowns} + ${by}` })}
  WHERE ${tenants.id} = ${tenant} AND ${by} <> 0`;

export const insertParts = (tenant: string, rows: Pick<PartRow, "teardown" | "at" | "element">[]): Statement[] =>
  overRows(rows, ["teardown", "at", "element"], (row) => {
    const { teardown, at, element } = row;
    return statement`${insertInto(parts, { tenant, teardown, at, element, state: "pending" })} FROM ${row}`;
  });

export const insertHeldBack = (tenant: string, rows: HeldBackRow[]): Statement[] =>
  overRows(rows, ["teardown", "space", "position", "predecessor", "value"], (row) => {
    const { teardown, space, position, predecessor, value } = row;
    return statement`${insertInto(heldBack, { tenant, teardown, space, position, predecessor, value })} FROM ${row}`;
  });

/** Notes in `claims` what these removals hold back. Such a note has its intent's path as `at`. */
export const noteHeldBack = (tenant: string, rows: Pick<TeardownRow, "id" | "intent">[]): Statement[] =>
  overRows(rows, ["id", "intent"], (row) => {
    const { space, position, value } = heldBack;
    const at = sql`replace(${row.intent}, ' ', '/')`;
    return statement`${insertInto(claims, { tenant, space, position, owner: "", source: row.id, at, value })}
      FROM ${row} CROSS JOIN ${heldBack} ON ${heldBack.tenant} = ${tenant} AND ${heldBack.teardown} = ${row.id}`;
  });

/** Gives such notes the path of another intent, whose values they are and whose rollback may take them back. */
export const noteWhose = (
  tenant: string,
  rows: (Pick<HeldBackRow, "teardown" | "space" | "position"> & { of?: string })[],
): Statement[] =>
  overRows(
    rows,
    ["teardown", "space", "position", "of"],
    (row) => statement`
      UPDATE ${claims} ${set(claims, { at: sql`found.path` })}
      FROM (SELECT ${claims}.rowid AS id, ${row.of} AS path FROM ${row} CROSS JOIN ${claims}
        ON ${claims.tenant} = ${tenant} AND ${claims.space} = ${row.space} AND ${claims.position} = ${row.position}
        AND ${claims.owner} = '' AND ${claims.source} = ${row.teardown} LIMIT -1 OFFSET 0) found
      WHERE ${claims}.rowid = found.id`,
  );

/** An intent that has lost a removal, or has heard of one. Only one that has been reported on can have a new `sync`. */
export interface Affected {
  intent: string;
  isReported: number;
}

/** Deletes the removals that are marked as done, and frees their values. */
function deleteDone(tenant: string, selection: Selection): Statement<Affected>[] {
  const isMarked = sql`${selection} AND +${teardowns.state} = 'done'`;
  const held = sql`${teardowns} CROSS JOIN ${heldBack} ON ${isHeld}`;
  const isAt = (table: typeof runEnds, position: Sql): Sql =>
    sql`${table.tenant} = ${tenant} AND ${table.space} = ${heldBack.space} AND ${table.position} = ${position}`;
  const isClaimed = (position: Sql): Sql => sql`EXISTS (SELECT 1 FROM ${claims} WHERE ${isAt(claims, position)})`;
  const isFreed = sql`${isMarked} AND NOT ${isClaimed(heldBack.position)}`;
  return [
    statement`DELETE FROM ${claims} WHERE rowid IN (SELECT ${claims}.rowid FROM ${held} CROSS JOIN ${claims}
      ON ${isAt(claims, heldBack.position)} AND ${claims.owner} = '' AND ${claims.source} = ${teardowns.id} WHERE ${isMarked})`,
    statement`DELETE FROM ${runEnds} WHERE rowid IN (SELECT ${runEnds}.rowid FROM ${held} CROSS JOIN ${runEnds}
      ON ${isAt(runEnds, heldBack.position)} WHERE ${isFreed})`,
    statement`${insertInto(runEnds, { tenant, space: heldBack.space, position: heldBack.predecessor }, "INSERT OR IGNORE")}
      FROM ${held} WHERE ${isFreed} AND ${isClaimed(heldBack.predecessor)}`,
    statement`DELETE FROM ${heldBack} WHERE rowid IN (SELECT ${heldBack}.rowid FROM ${held} WHERE ${isMarked})`,
    statement`DELETE FROM ${parts} WHERE rowid IN
      (SELECT ${parts}.rowid FROM ${teardowns} CROSS JOIN ${parts} ON ${isPart} WHERE ${isMarked})`,
    countTeardowns(tenant, sql`-(SELECT count(*) FROM ${teardowns} WHERE ${isMarked})`),
    statement`DELETE FROM ${teardowns} WHERE ${isMarked} RETURNING ${teardowns.intent}, EXISTS (SELECT 1 FROM ${records}
      WHERE ${records.tenant} = ${tenant} AND ${records.key} = ${teardowns.intent} AND ${records.status} IS NOT NULL) AS isReported`,
  ] as Statement<Affected>[];
}

const markDone = (condition: Sql): Statement<never> =>
  statement`UPDATE ${teardowns} ${set(teardowns, { state: "done" })} WHERE ${condition}`;

/** Ends these removals, whatever they await. */
export const endTeardowns = (tenant: string, selection: Selection): Statement<Affected>[] => [
  markDone(selection),
  ...deleteDone(tenant, selection),
];

/** Of a row of `teardowns`. This is the one place that decides it. */
export function isDone(tenant: string): Sql {
  const isByDelivery = sql`(SELECT ${tenants.teardown} FROM ${tenants} WHERE ${tenants.id} = ${tenant}) = 'delivered'`;
  const isDelivered = sql`${isByDelivery} AND ${teardowns.webhooks} = '{}' AND +${teardowns.state} = 'pending' AND ${teardowns.sequence} <> 0`;
  const isReported = sql`(${hasPart(sql`true`)} OR NOT ${isByDelivery}) AND NOT ${hasPart(sql`${parts.state} <> 'removed'`)}`;
  return sql`((${isDelivered}) OR (${isReported}))`;
}

/** Ends those of these removals that are done. */
export const settleTeardowns = (tenant: string, selection: Selection): Statement<Affected>[] => [
  markDone(sql`${selection} AND ${isDone(tenant)}`),
  ...deleteDone(tenant, selection),
];

/** The id may be any text from a URL. */
const memberOf = (webhook: string): string => `$."${webhook.replace(/\W/g, "-")}"`;

export const stopAwaiting = (selection: Selection, webhook: string): Statement<never> => statement`
  UPDATE ${teardowns} ${set(teardowns, { webhooks: sql`json_remove(${teardowns.webhooks}, ${memberOf(webhook)})` })}
  WHERE ${selection} AND ${teardowns.webhooks}->>${memberOf(webhook)} IS NOT NULL`;

const cursorOf = (tenant: string, webhook: string): Sql =>
  sql`(SELECT ${webhooks.cursor} FROM ${webhooks} WHERE ${webhooks.tenant} = ${tenant} AND ${webhooks.id} = ${webhook})`;

/** Those between two sequences that a webhook's cursor has passed. */
export const passedBy = (tenant: string, webhook: string, above: number, last: number): Selection =>
  between(tenant, above, sql`min(${last}, ${cursorOf(tenant, webhook)})`);

/** Only where the webhook exists and has yet to get the event. */
export const startAwaiting = (tenant: string, selection: Selection, webhook: string): Statement<never> => statement`
  UPDATE ${teardowns} ${set(teardowns, { webhooks: sql`json_set(${teardowns.webhooks}, ${memberOf(webhook)}, 1)` })}
  WHERE ${selection} AND +${teardowns.sequence} > ${cursorOf(tenant, webhook)}`;

/** The sequences of the removals among a webhook's next events. */
export const selectAhead = (tenant: string, webhook: string, count: number): Statement<{ sequence: number }> => {
  const cursor = cursorOf(tenant, webhook);
  return statement`SELECT ${teardowns.sequence} FROM ${teardowns} WHERE ${between(tenant, cursor, sql`${cursor} + ${count}`)}`;
};

/** What has been reported as removed stays so. */
export function reportParts(tenant: string, rows: PartRow[]): Statement[] {
  const ids = [...new Set(rows.map(({ teardown }) => teardown))];
  return [
    ...overRows(
      rows,
      ["teardown", "at", "element", "state", "message"],
      (row) => statement`
        UPDATE ${parts} ${set(parts, { state: sql`found.state`, message: sql`found.message` })}
        FROM (SELECT ${parts}.rowid AS id, ${row.state} AS state, ${row.message} AS message FROM ${row} CROSS JOIN ${parts}
          ON ${parts.tenant} = ${tenant} AND ${parts.teardown} = ${row.teardown} AND ${parts.at} = ${row.at}
          AND ${parts.element} = ${row.element} WHERE ${parts.state} <> 'removed' LIMIT -1 OFFSET 0) found
        WHERE ${parts}.rowid = found.id`,
    ),
    statement`UPDATE ${teardowns} ${set(teardowns, { state: sql`iif(${hasPart(sql`${parts.state} = 'failed'`)}, 'failed', 'pending')` })}
      WHERE ${withIds(tenant, ids)}`,
  ];
}

/** In the order of their events. */
export const listTeardowns = (
  selection: Selection,
  above: readonly [sequence: number, id: string],
  limit: number,
): Statement<TeardownRow> => statement`
  SELECT * FROM ${teardowns} WHERE ${selection} AND (${teardowns.sequence}, ${teardowns.id}) > (${above[0]}, ${above[1]})
  ORDER BY ${teardowns.sequence}, ${teardowns.id} LIMIT ${limit}`;

export type ToldTeardown = Pick<TeardownRow, "id" | "sequence"> & { type: string };

/** The same for those whose events are still kept, each with its event's type. */
export const listWithEvents = (
  tenant: string,
  above: readonly [sequence: number, id: string],
  limit: number,
): Statement<ToldTeardown> => statement`
  SELECT ${teardowns.id}, ${teardowns.sequence}, ${events.type} FROM ${teardowns}
  CROSS JOIN ${events} ON ${events.tenant} = ${tenant} AND ${events.sequence} = ${teardowns.sequence}
  WHERE ${teardowns.tenant} = ${tenant} AND (${teardowns.sequence}, ${teardowns.id}) > (${above[0]}, ${above[1]})
  ORDER BY ${teardowns.sequence}, ${teardowns.id} LIMIT ${limit}`;

const PART = ["teardown", "at", "element", "state", "message"] as const;
const HELD = ["teardown", "space", "position", "predecessor", "value"] as const;

/** The first `limit` parts of each removal. */
export const selectParts = (selection: Selection, limit = -1, isOpen = false): Statement<PartRow> => statement`
  SELECT ${columns(parts, PART)} FROM ${teardowns} CROSS JOIN ${parts} ON ${parts}.rowid IN
    (SELECT rowid FROM ${parts} WHERE ${isPart} AND (${parts.state} <> 'removed' OR NOT ${isOpen})
     ORDER BY ${parts.at}, ${parts.element} LIMIT ${limit})
  WHERE ${selection} ORDER BY ${parts.at}, ${parts.element}`;

/** The first `limit` values of each removal. */
export const selectHeldBack = (selection: Selection, limit = -1): Statement<HeldBackRow> => statement`
  SELECT ${columns(heldBack, HELD)} FROM ${teardowns} CROSS JOIN ${heldBack} ON ${heldBack}.rowid IN
    (SELECT rowid FROM ${heldBack} WHERE ${isHeld} ORDER BY ${heldBack.space}, ${heldBack.position} LIMIT ${limit})
  WHERE ${selection} ORDER BY ${heldBack.space}, ${heldBack.position}`;

/** The first positions in each range that nothing but removals holds. */
export const selectOnlyHeldBack = <Range extends PositionRange>(
  tenant: string,
  ranges: Range[],
  limit: number,
): Statement<{ range: Range; position: string }>[] =>
  readAs(
    overRows(
      ranges.map(({ space, from, to }, index) => ({ space, from, to, index })),
      ["space", "from", "to", "index"],
      (range) => statement<{ number: number; position: string }>`
        SELECT DISTINCT ${range.index} AS number, ${heldBack.position} FROM ${range} CROSS JOIN ${heldBack}
          ON ${heldBack.tenant} = ${tenant} AND ${heldBack.space} = ${range.space} AND ${heldBack.position} BETWEEN ${range.from} AND ${range.to}
        WHERE NOT EXISTS (SELECT 1 FROM ${claims} WHERE ${claims.tenant} = ${tenant} AND ${claims.space} = ${heldBack.space}
          AND ${claims.position} = ${heldBack.position} AND NOT ${IS_HELD_BACK}) LIMIT ${limit}`,
    ),
    ({ number, position }) => [{ range: ranges[number] as Range, position }],
  );

/**
 * Of the intent with this key: `failed` or `pending` while it has an open removal, else null. One that was imported counts
 * only where controllers are known to report removals.
 */
export const teardownSync = (tenant: Sql, intent: Sql): Sql => sql`(SELECT min(${teardowns.state}) FROM ${teardowns}
  WHERE ${teardowns.tenant} = ${tenant} AND ${teardowns.intent} = ${intent} AND (${teardowns.sequence} <> 0
    OR (SELECT ${tenants.teardown} FROM ${tenants} WHERE ${tenants.id} = ${tenant}) = 'reported'))`;
