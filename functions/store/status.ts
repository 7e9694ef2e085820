// Reported status, and its roll-up over a service's nodes. SQL does the roll-up, so that parallel reports need no lock.

import type { Health, OperStatus, Sync } from "../../schema/contracts/common.ts";
import type { Event } from "../../schema/contracts/webhooks.ts";
import { type Author, type EventWrite, updateRecords } from "./commits.ts";
import { INTENT_HEALTH } from "./health.ts";
import { overRows, overValues } from "./lists.ts";
import { isRecord } from "./records.ts";
import { insertInto, type Sql, type Statement, set, sql, statement } from "./sql.ts";
import { events, head, IS_BELOW_HEAD, IS_SERVICE, lastSequence, node, records } from "./tables.ts";
import { teardownSync } from "./teardowns.ts";

/** What is reported on is a service's nodes, or else the intent's head alone. */
const overNodes = (aggregate: Sql, alone: Sql): Sql =>
  sql`coalesce(iif(${IS_SERVICE}, (SELECT iif(count(*), ${aggregate}, NULL) FROM ${node} WHERE ${IS_BELOW_HEAD}), NULL), ${alone})`;

const statusOver = (counts: Sql): Sql => sql`CASE WHEN max(${counts} AND ${node.status} IS 'op-down') THEN 'op-down'
  WHEN min(NOT ${counts} OR ${node.status} IS 'op-up') THEN 'op-up' ELSE 'op-unknown' END`;

const MAY_BE_DOWN = sql`coalesce(${node.outcome}->>'mayBeDown', ${node.placement}->>'isAdminDown', 0)`;

/** Nodes that are meant to be down have a say only if all are. */
const INTENT_STATUS = overNodes(
  sql`iif(min(${MAY_BE_DOWN}), ${statusOver(sql`1`)}, ${statusOver(sql`(NOT ${MAY_BE_DOWN})`)})`,
  sql`iif(${head.reported} IS NULL, 'op-unknown', ${head.status})`,
);

/** The `sync` of one record. A node's latest change is its own, its service's, or one to what it depends on. */
const syncOf = (record: typeof node): Sql => sql`CASE
  WHEN coalesce(${record.reported}, 0) < max(${record.sequence}, ${head.sequence}, coalesce(${record.affected}, 0)) THEN 'pending'
  WHEN coalesce(${record.outcome}->>'hasFailed', ${record.status} IS 'op-down') THEN 'failed' ELSE 'applied' END`;

/** Of the intent whose record is `head`: pending if any node is, else failed if any node is. Those sort last. */
const BUILT_SYNC = sql`iif(${head.status} IS NULL, 'pending', ${overNodes(sql`max(${syncOf(node)})`, syncOf(head))})`;

const TEARDOWN_SYNC = teardownSync(head.tenant, head.key);

/** The one place that decides an intent's `sync`. An open removal goes before all else. */
export const INTENT_SYNC = sql`coalesce(${TEARDOWN_SYNC}, ${BUILT_SYNC})`;

/** Whether a node has failed, although others may be pending. */
export const INTENT_HAS_FAILED = sql`(${TEARDOWN_SYNC} IS 'failed' OR iif(${head.status} IS NULL, 0, ${overNodes(sql`max(${syncOf(node)} = 'failed')`, sql`${syncOf(head)} = 'failed'`)}))`;

/** The sync of an intent's head, and of each of its nodes. */
export const selectSyncs = (tenant: string, key: string): Statement<{ key: string; sync: Sync }> => statement`
  SELECT ${node.key}, ${syncOf(node)} AS sync FROM ${head} CROSS JOIN ${node} ON ${node.tenant} = ${tenant}
    AND ${node.key} >= ${head.key} AND ${node.key} < ${head.key} || iif(${IS_SERVICE}, '!', ' ')
  WHERE ${head.tenant} = ${tenant} AND ${head.key} = ${key}`;

/** Rolls status up to these heads. With `reportedOnly`, a service that nobody has reported on is left without one. */
export const rollUp = (tenant: string, at: number, keys: string[], reportedOnly: boolean): Statement[] =>
  overValues(
    keys,
    (key) => statement`
      UPDATE ${head} ${set(head, { status: INTENT_STATUS, statusAt: at })}
      WHERE ${head.tenant} = ${tenant} AND ${head.key} IN (SELECT ${key.value} FROM ${key})
        AND (${head.status} IS NOT NULL OR NOT ${reportedOnly}) AND ${head.status} IS NOT ${INTENT_STATUS}`,
  );

export interface ReportWrite {
  key: string;
  status: string | null;
  statusAt: number | null;
  reported: number | null;
  report: object;
  /** Null leaves it as it is. */
  outcome: object | null;
}

export const updateReports = (tenant: string, rows: ReportWrite[]): Statement[] =>
  updateRecords(tenant, rows, ["status", "statusAt", "reported", "report", "outcome"], (row) => ({
    ...row,
    outcome: sql`coalesce(${row.outcome}, ${records.outcome})`,
    touched: lastSequence(tenant),
  }));

/** A record's reports as they were read. A null version matches any. */
export interface SeenReports {
  key: string;
  version: number | null;
  revision: number;
}

/** Finds a record that is gone, or has another version or revision of its reports. */
export const selectStaleReports = (tenant: string, seen: SeenReports[]): Statement[] =>
  overRows(
    seen,
    ["key", "version", "revision"],
    (row) => statement`
      SELECT 1 FROM ${row} WHERE NOT EXISTS (SELECT 1 FROM ${records} WHERE ${isRecord(tenant, row.key)}
        AND ${records.version} = coalesce(${row.version}, ${records.version})
        AND coalesce(${records.report}->>'revision', 0) = ${row.revision})`,
  );

/** A node or an access that a report was about, with its PE. */
export type ReportedNode = [path: string, status: string | null, at: number | null, element: string | null];

/** What a status event remembers. */
export interface StatusNote {
  report?: Event["data"]["report"];
  /** The statuses that the report set. The name and the tuples are a storage format. */
  marks: ReportedNode[];
  status: OperStatus;
  statusAt: number | null;
  sync: Sync;
  /** Absent in storage format 1. */
  health?: Health;
}

/** Adds the intent's status, sync and health, as they stand in this batch, to `detail`. */
export const insertStatusEvent = (
  tenant: string,
  author: Author,
  { back, type, intent, compound, size }: EventWrite,
  detail: Pick<StatusNote, "report" | "marks">,
): Statement => statement`
  ${insertInto(events, {
    tenant,
    sequence: sql`${lastSequence(tenant)} - ${back}`,
    following: back,
    type,
    intent,
    compound,
    size,
    ...author,
    detail: sql`json_set(${JSON.stringify(detail)}, '$.status', coalesce(${head.status}, 'op-unknown'),
      '$.statusAt', ${head.statusAt}, '$.sync', ${INTENT_SYNC}, '$.health', ${INTENT_HEALTH})`,
  })} FROM ${head} WHERE ${head.tenant} = ${tenant} AND ${head.key} = ${intent}`;
