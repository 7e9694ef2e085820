// The statements that write a commit's records and events. `advanceTenant` runs first; the others count back from it.
import { type JsonText, overRows, overValues } from "./lists.ts";
import { neededNow } from "./needs.ts";
import { insertInto, join, readAs, type Sql, type Statement, set, sql, statement, verbatim } from "./sql.ts";
import {
  events,
  lastSequence,
  proposedRecord,
  record,
  records,
  revisions,
  tenants,
  VERSION,
  webhooks,
} from "./tables.ts";

/** How much a counter changes by, and the most that it may then be. */
export interface Growth {
  by: number;
  quota: number;
}

const NO_GROWTH: Growth = { by: 0, quota: 0 };

/** A counter that would pass its quota becomes -1, which breaks its constraint. */
export const grown = (counter: Sql, { by, quota }: Growth): Sql =>
  sql`iif(${by} > 0 AND ${counter} + ${by} > ${quota}, -1, ${counter} + ${by})`;

export interface Advance {
  events: number;
  /** Whether configuration changed, and not state alone. */
  configured: boolean;
  at: number;
  intents?: Growth;
  bytes?: Growth;
  history: Growth;
  admitsClashes?: boolean;
}

export interface Advanced {
  /** Of the batch's last event. */
  sequence: number;
  /** The webhooks that nobody is delivering to. */
  idle: string[];
}

/** A tenant that is being deleted gets no sequence, which stops the batch. */
export function advanceTenant(tenant: string, advance: Advance): Statement<Advanced>[] {
  const { configured, at, intents = NO_GROWTH, bytes = NO_GROWTH, history } = advance;
  const sequence = sql`${tenants.sequence} + ${advance.events}`;
  const update = statement<{ sequence: number; idle: string }>`
    UPDATE ${tenants} ${set(tenants, {
      sequence: sql`iif(${tenants.state} = 'deleting', NULL, ${sequence})`,
      configured: sql`iif(${configured}, ${sequence}, ${tenants.configured})`,
      modifiedAt: sql`iif(${configured}, ${at}, ${tenants.modifiedAt})`,
      eventlessCommits: sql`${tenants.eventlessCommits} + ${advance.events === 0}`,
      mayClash: sql`${tenants.mayClash} OR ${advance.admitsClashes ?? false}`,
      intents: grown(tenants.intents, intents),
      bytes: grown(tenants.bytes, bytes),
      // Even the smallest quota has room for one commit.
      history: sql`iif(${tenants.history} = 0, ${history.by}, ${grown(tenants.history, history)})`,
    })} WHERE ${tenants.id} = ${tenant}
    RETURNING ${tenants.sequence} AS sequence, (SELECT json_group_array(${webhooks.id}) FROM ${webhooks}
      WHERE ${webhooks.tenant} = ${tenant} AND +${webhooks.state} = 'active'
      AND ${webhooks.retryAt} <= ${at} AND ${webhooks.leasedUntil} <= ${at}) AS idle`;
  return readAs([update], (row) => [{ sequence: row.sequence, idle: JSON.parse(row.idle) }]);
}

export interface Author {
  at: number;
  actor: string;
  actorId: string;
  commitId: string;
}

export interface EventWrite {
  /** How many of the commit's events follow this one. */
  back: number;
  type: string;
  intent: string;
  compound: boolean;
  /** What it adds to the tenant's history, in bytes. */
  size: number;
}

/** About what a row of history and its index entries take beside its content. */
export const historyRowBytes = (key: string): number => 150 + 3 * key.length;

export interface ChangeEventWrite extends EventWrite {
  cause: string | null;
  affected: string | null;
  need: string | null;
  neededAfter: string | null;
  /** The claim space of the PEs that depend on the intent. */
  space: string | null;
}

/** Runs before the commit's claims are written. */
export const insertEvents = (tenant: string, author: Author, rows: ChangeEventWrite[]): Statement[] =>
  overRows(
    rows,
    ["back", "type", "intent", "compound", "size", "cause", "affected", "need", "neededAfter", "space"],
    (row) =>
      statement`${insertInto(events, {
        tenant,
        sequence: sql`${lastSequence(tenant)} - ${row.back}`,
        following: row.back,
        type: row.type,
        intent: row.intent,
        compound: row.compound,
        size: row.size,
        cause: row.cause,
        affected: row.affected,
        need: row.need,
        neededAfter: row.neededAfter,
        neededBefore: neededNow(tenant, row.space),
        ...author,
      })} FROM ${row}`,
  );

/** The last sequence of a commit whose outcome is in doubt, or null if it did not land. */
export const selectCommitted = (
  tenant: string,
  since: number,
  commitId: string,
): Statement<{ sequence: number | null }> => statement`
  SELECT max(${events.sequence}) AS sequence FROM ${events}
  WHERE ${events.tenant} = ${tenant} AND ${events.sequence} > ${since} AND ${events.commitId} = ${commitId}`;

export const archiveRecords = (tenant: string, rows: { key: string; back: number }[]): Statement[] =>
  overRows(rows, ["key", "back"], (row) => {
    const { key, intent, sequence, size, rank, element, body, assigned, secrets } = records;
    const until = sql`${lastSequence(tenant)} - ${row.back}`;
    return statement`
      ${insertInto(revisions, { tenant, key, intent, sequence, size, rank, element, until, body, assigned, secrets })}
      FROM ${row} CROSS JOIN ${records} ON ${records.tenant} = ${tenant} AND ${records.key} = ${row.key}`;
  });

export const deleteRecords = (tenant: string, keys: string[]): Statement[] =>
  overValues(
    keys,
    (key) => statement`
      DELETE FROM ${records} WHERE ${records.tenant} = ${tenant} AND ${records.key} IN (SELECT ${key.value} FROM ${key})`,
  );

export interface RecordWrite {
  key: string;
  intent: string;
  /** Null where only its claims change, which is no event. */
  back: number | null;
  size: number;
  order: number;
  element: string | null;
  kind: string | null;
  customer: string | null;
  label: string | null;
  secrets: string | null;
  body: JsonText;
  assigned: JsonText | null;
  holds: JsonText | null;
  placement: JsonText | null;
}

/** Room for the records of one commit between the ranks of two. */
export const RANKS_PER_COMMIT = 2 ** 16;

/** What a write sets in a record's row, whether that is new or not. */
const CONTENT = ["size", "element", "customer", "label", "secrets", "body", "assigned", "holds"] as const;

type Content = Record<(typeof CONTENT)[number], Sql>;

const contentOf = (source: Content): Content =>
  Object.fromEntries(CONTENT.map((name) => [name, source[name]])) as Content;

export const upsertRecords = (tenant: string, at: number, rows: RecordWrite[]): Statement[] =>
  overRows(
    rows,
    ["key", "intent", "back", "order", "kind", "placement", ...CONTENT],
    (row) => statement`${insertInto(records, {
      tenant,
      key: row.key,
      intent: row.intent,
      kind: row.kind,
      ...contentOf(row),
      placement: sql`json_set(${row.placement}, '$.written', CAST(${tenants.sequence} - coalesce(${row.back}, 0) AS INTEGER))`,
      sequence: sql`coalesce(${tenants.sequence} - ${row.back}, 0)`,
      revision: sql`${tenants.sequence} - ${row.back}`,
      rank: sql`${tenants.sequence} * ${RANKS_PER_COMMIT} + ${row.order}`,
      version: VERSION,
      configured: tenants.sequence,
      touched: tenants.sequence,
      modifiedAt: at,
    })} FROM ${tenants} CROSS JOIN ${row} WHERE ${tenants.id} = ${tenant}
    ON CONFLICT DO UPDATE ${set(records, {
      ...contentOf(proposedRecord),
      placement: proposedRecord.placement,
      sequence: sql`max(${records.sequence}, ${proposedRecord.sequence})`,
      version: proposedRecord.version,
    })}`,
  );

/** Updates the records that a list names by key. `values` gets the list's other columns. */
export const updateRecords = <Row extends { key: string }, Column extends keyof Row & string>(
  tenant: string,
  rows: Row[],
  names: Column[],
  values: (row: Record<Column, Sql>) => Partial<Record<keyof typeof records & string, Sql>>,
  condition: Sql = sql`true`,
): Statement[] =>
  overRows(rows, ["key", ...names], (row) => {
    const found = Object.fromEntries(names.map((name) => [name, verbatim(`found."${name}"`)])) as Record<Column, Sql>;
    // The LIMIT keeps SQLite from flattening the subquery, after which it would scan the tenant's records.
    return statement`
      UPDATE ${records} ${set(records, values(found))}
      FROM (SELECT record.rowid AS id, ${join(names.map((name) => sql`${row[name]} AS ${verbatim(`"${name}"`)}`))}
            FROM ${row} CROSS JOIN ${record} ON ${record.tenant} = ${tenant} AND ${record.key} = ${row.key}
            WHERE ${condition} LIMIT -1 OFFSET 0) found
      WHERE ${records}.rowid = found.id`;
  });

export const markAffected = (tenant: string, rows: { key: string; back: number }[]): Statement[] =>
  updateRecords(tenant, rows, ["back"], ({ back }) => ({ affected: sql`${lastSequence(tenant)} - ${back}` }));

export interface Stamp {
  key: string;
  /** Whether configuration has changed in it or below it, and not state alone. */
  configured: boolean;
  /** Set on an intent's head. */
  back: number | null;
}

/** Notes on records that they, or records below them, have changed. Their version stays, so writers of siblings do not collide. */
export const stampRecords = (tenant: string, at: number, stamps: Stamp[]): Statement[] =>
  updateRecords(tenant, stamps, ["configured", "back"], (stamp) => ({
    touched: lastSequence(tenant),
    configured: sql`iif(${stamp.configured}, ${lastSequence(tenant)}, ${records.configured})`,
    modifiedAt: sql`iif(${stamp.configured}, ${at}, ${records.modifiedAt})`,
    revision: sql`coalesce(${lastSequence(tenant)} - ${stamp.back}, ${records.revision})`,
  }));
