// Reported status, and its roll-up over a service's nodes. SQL does the roll-up, so that parallel reports need no lock.
import type { OperStatus, Sync } from "../../schema/contracts/common.ts";
import type { Event } from "../../schema/contracts/webhooks.ts";
import { type Author, type EventWrite, LAST_SEQUENCE } from "./commits.ts";
import { chunks, raw, type Statement } from "./database.ts";

/** `head` is the alias of an intent's head record. What reports is a service's nodes, or else the head itself. */
const overNodes = (head: string, aggregate: string, alone: string): string =>
  `coalesce(iif(${head}.kind IN ('l2vpn', 'l3vpn'), (SELECT iif(count(*), ${aggregate}, NULL) FROM records n
     WHERE n.tenant = ${head}.tenant AND n.key > ${head}.key AND n.key < ${head}.key || '!'), NULL), ${alone})`;

const statusOf = (head: string): string =>
  overNodes(
    head,
    "CASE WHEN max(n.status IS 'op-down') THEN 'op-down' WHEN min(n.status IS 'op-up') THEN 'op-up' ELSE 'op-unknown' END",
    `iif(${head}.reported IS NULL, 'op-unknown', ${head}.status)`,
  );

/** A node's latest change is its own or that of the service's record, which every node inherits from. */
export const syncOf = (head: string): string =>
  `iif(${head}.status IS NULL, 'pending', ${overNodes(
    head,
    `CASE WHEN max(coalesce(n.reported, 0) < max(n.sequence, ${head}.sequence)) THEN 'pending'
       WHEN max(n.status IS 'op-down') THEN 'failed' ELSE 'applied' END`,
    `CASE WHEN coalesce(${head}.reported, 0) < ${head}.sequence THEN 'pending' WHEN ${head}.status = 'op-down' THEN 'failed' ELSE 'applied' END`,
  )})`;

/** Rolls status up to these heads. With `reportedOnly`, a service that nobody has reported on is left without one. */
export const rollUp = (tenant: string, at: number, heads: string[], reportedOnly: boolean): Statement[] =>
  chunks(heads).map((chunk) =>
    raw(
      `UPDATE records AS h SET status = ${statusOf("h")}, statusAt = ?3
       WHERE tenant = ?1 AND key IN (SELECT value FROM json_each(?2)) AND (status IS NOT NULL OR NOT ?4) AND status IS NOT ${statusOf("h")}`,
      tenant,
      chunk,
      at,
      Number(reportedOnly),
    ),
  );

export interface ReportWrite {
  key: string;
  status: string | null;
  statusAt: number | null;
  reported: number | null;
  report: object;
}

export const updateReports = (tenant: string, rows: ReportWrite[]): Statement[] =>
  chunks(rows.map(({ key, status, statusAt, reported, report }) => [key, status, statusAt, reported, report])).map(
    (chunk) =>
      raw(
        `UPDATE records SET status = j.status, statusAt = j.statusAt, reported = j.reported, report = j.report, touched = ${LAST_SEQUENCE}
       FROM (SELECT r.rowid AS id, value->>1 AS status, value->>2 AS statusAt, value->>3 AS reported, value->>4 AS report
             FROM json_each(?2) CROSS JOIN records r ON r.tenant = ?1 AND r.key = value->>0 LIMIT -1 OFFSET 0) j
       WHERE records.rowid = j.id`,
        tenant,
        chunk,
      ),
  );

/** Finds a record that is gone, or has another version or revision of its reports. A null version matches any. */
export const selectRetouched = (
  tenant: string,
  seen: [key: string, version: number | null, report: number][],
): Statement[] =>
  chunks(seen).map((chunk) =>
    raw(
      `SELECT 1 FROM json_each(?2) j WHERE NOT EXISTS (SELECT 1 FROM records
         WHERE tenant = ?1 AND key = j.value->>0 AND version = coalesce(j.value->>1, version) AND coalesce(report->>'revision', 0) = j.value->>2)`,
      tenant,
      chunk,
    ),
  );

/** A node or an access that a report was about, with its PE. */
export type ReportedNode = [path: string, status: string | null, at: number | null, element: string | null];

/** What a status event remembers. */
export interface StatusNote {
  report?: Event["data"]["report"];
  marks: ReportedNode[];
  status: OperStatus;
  statusAt: number | null;
  sync: Sync;
}

/** Adds the intent's status and sync, as they stand in this batch, to `detail`. */
export const insertStatusEvent = (
  tenant: string,
  author: Author,
  [back, type, head, compound]: EventWrite,
  detail: Pick<StatusNote, "report" | "marks">,
): Statement =>
  raw(
    `INSERT INTO events (tenant, sequence, type, intent, compound, at, actor, actorId, commitId, detail)
     SELECT ?1, ${LAST_SEQUENCE} - ?8, ?10, h.key, ?9, ?3, ?4, ?5, ?6,
       json_set(?7, '$.status', coalesce(h.status, 'op-unknown'), '$.statusAt', h.statusAt, '$.sync', ${syncOf("h")})
     FROM records h WHERE h.tenant = ?1 AND h.key = ?2`,
    ...[
      tenant,
      head,
      author.at,
      author.actor,
      author.actorId,
      author.commitId,
      JSON.stringify(detail),
      back,
      compound,
      type,
    ],
  );
