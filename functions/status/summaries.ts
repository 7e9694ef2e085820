// Intents in brief, and one intent's status in full.
import type { List, OperStatus } from "../../schema/contracts/common.ts";
import type { IntentQuery, StatusDetail, Summary } from "../../schema/contracts/intents.ts";
import type { Session } from "../auth/session.ts";
import { decodeCursor, toList } from "../cursor.ts";
import { readAll } from "../datastore/lookup.ts";
import { seekPe, writtenElementOf } from "../elements/names.ts";
import {
  accessLegs,
  elementsOf,
  parseReports,
  partOf,
  reportOn,
  type StatusReport,
  standingReport,
} from "../intents/status.ts";
import { notFound } from "../refusal.ts";
import { type SummaryRow, selectSummaries } from "../store/intents.ts";
import { only, subtree, toKey, toPath } from "../store/keys.ts";
import { isService, type RecordLocation } from "../store/layout.ts";
import { selectSyncs } from "../store/status.ts";
import { byRank } from "../store/stored-record.ts";
import { toOptionalTimestamp, toTimestamp } from "../time.ts";
import { readPlacements } from "./placements.ts";

function toSummary({
  key,
  kind,
  label,
  customer,
  type,
  revision,
  status,
  sync,
  health,
  modifiedAt,
}: SummaryRow): Summary {
  const [id = "", name, ...descriptions] = label.split("\n");
  const texts = { id, name: name || null, description: descriptions.join("") || null, customer, type };
  return {
    path: toPath(key),
    kind,
    ...texts,
    sequence: revision,
    status,
    sync,
    health,
    "modified-at": toTimestamp(modifiedAt),
  } as Summary;
}

export async function listIntents(session: Session, query: IntentQuery): Promise<List<Summary>> {
  const { db, tenant } = session.store;
  const { kind, q: text, element, customer, status, limit, cursor } = query;
  const { sync, health } = query;
  const states =
    status === "failed"
      ? { hasFailed: true, sync }
      : status?.startsWith("op-")
        ? { status, sync }
        : { sync: status ?? sync };
  const pe = element === undefined ? undefined : await seekPe(session, element);
  const search = { kind, text, element: pe, customer, health, ...states };
  const rows = await db.all(selectSummaries(tenant, search, decodeCursor(cursor, "", ""), limit + 1));
  return toList(rows, limit, (row) => [row.kind, row.key], toSummary);
}

const showReport = (path: string, reported: Partial<StatusReport> | undefined) => ({
  path,
  status: reported?.status ?? ("op-unknown" as const),
  sequence: (reported?.isImplied ? undefined : reported?.sequence) ?? null,
  message: reported?.message ?? null,
  drift: reported?.drift ?? [],
  "last-change": toOptionalTimestamp(reported?.at),
});

export async function readStatus(session: Session, { path, cut }: RecordLocation): Promise<StatusDetail> {
  const { db, tenant } = session.store;
  const [[summary], syncs] = await db.batch([
    selectSummaries(tenant, { key: toKey(path) }, ["", ""], 1),
    selectSyncs(tenant, toKey(path)),
  ]);
  const syncByKey = new Map(syncs.map(({ key, sync }) => [key, sync]));
  const [head, ...nodes] = await readAll(session, [isService({ cut }) ? subtree(path) : only(path)]);
  if (!summary || !head) throw notFound(path, path);
  const placementOf = await readPlacements(session, [head, ...nodes]);
  const details = (nodes.length > 0 ? nodes.sort(byRank) : [head]).map((record) => {
    const { path: at, row } = record;
    const [reports, placement] = [parseReports(row.report), placementOf(record)];
    const rolled = {
      status: (row.status ?? undefined) as OperStatus | undefined,
      sequence: row.reported ?? undefined,
      at: row.statusAt ?? undefined,
    };
    return {
      ...showReport(at, { ...rolled, message: reports.own?.message, drift: standingReport(reports, placement)?.drift }),
      "admin-down": placement.isAdminDown ?? false,
      "ne-id": writtenElementOf(record),
      sync: syncByKey.get(row.key) ?? "pending",
      accesses: accessLegs(placement).map((leg) => {
        const [part, reported] = [partOf(leg), reportOn(reports, partOf(leg))];
        // A node's drift is shown once, on the node.
        const drift = reported === reports.parts?.[part] ? reported?.drift : undefined;
        return { ...showReport(at + part, { ...reported, drift }), "admin-down": leg.isAdminDown ?? false };
      }),
    };
  });
  const reports = parseReports(head.row.report);
  const elements = elementsOf(reports, placementOf(head)).map(({ neId, report }) => ({
    ...showReport(path, report ?? reports.own),
    "ne-id": neId,
  }));
  return { ...toSummary(summary), nodes: details, elements };
}
