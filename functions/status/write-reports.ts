// Writes what is known of records' state, with its roll-up and a status event. Configuration and entity-tags stay.
import type { Session } from "../auth/session.ts";
import { noteAdvance } from "../commit/advance.ts";
import type { RecordChange } from "../commit/plan.ts";
import type { Loaded } from "../commit/workspace.ts";
import type { CurrentRecord } from "../datastore/lookup.ts";
import { newId } from "../ids.ts";
import { parseReports, partsOf, type Reports, reportOn, rollUpNode } from "../intents/status.ts";
import { advanceTenant, type EventWrite, stampRecords } from "../store/commits.ts";
import { forbid, type Statement } from "../store/database.ts";
import { toKey } from "../store/keys.ts";
import { isService, locationOf, locationsOn } from "../store/layout.ts";
import type { RecordRow } from "../store/records.ts";
import {
  insertStatusEvent,
  type ReportedNode,
  type ReportWrite,
  rollUp,
  type StatusNote,
  selectRetouched,
  updateReports,
} from "../store/status.ts";

export interface NewReports {
  record: CurrentRecord;
  reports: Reports;
  /** The access that the report was on. */
  part?: string;
}

/** A report on a service with more nodes than this is told as one on the service alone. */
const MAX_MARKS = 1000;

/** A record's row with new reports. Its status follows from them if its accesses are given. */
function rewritten(row: RecordRow, reports: Reports, accesses: string[] | undefined, at: number): ReportWrite {
  const { status, sequence } = accesses
    ? rollUpNode(reports, accesses)
    : { status: row.status, sequence: row.reported };
  return {
    key: row.key,
    status,
    statusAt: status === row.status ? row.statusAt : at,
    reported: sequence,
    report: { ...reports, revision: (reports.revision ?? 0) + 1 },
  };
}

function marksOf({ record, reports, part }: NewReports, { status, statusAt }: ReportWrite): ReportedNode[] {
  const { path, row } = record;
  const reported = part === undefined ? undefined : reportOn(reports, part);
  const marks: ReportedNode[] = isService(record) ? [] : [[path, status, statusAt, row.element]];
  return reported ? [...marks, [path + part, reported.status, reported.at, row.element]] : marks;
}

/** One status event for each intent. Throws a stale Violation if a record has moved on since it was read. */
export async function writeReports(
  session: Session,
  updates: NewReports[],
  report?: StatusNote["report"],
): Promise<void> {
  const { db, tenant } = session.store;
  const at = Date.now();
  const author = { at, actor: session.actor, actorId: session.actorId, commitId: newId("com") };
  const writes = updates.map((one) => {
    const { row, config, intent } = one.record;
    const write = rewritten(row, one.reports, report && partsOf(config), at);
    // The status of a service that has nodes is theirs, and is rolled up below.
    const isRolledUp = isService(one.record) && updates.length > 1;
    return {
      intent,
      marks: marksOf(one, write),
      ...write,
      ...(isRolledUp && { status: row.status, statusAt: row.statusAt }),
    };
  });
  const intents = [...Map.groupBy(writes, ({ intent }) => intent)].map(([path, own]) => ({
    head: locationOf(path),
    marks: own.flatMap(({ marks }) => marks),
  }));
  const events = intents.map(({ head: { path, cut }, marks }, index) => {
    const event: EventWrite = [intents.length - 1 - index, `${cut.kind}.status`, toKey(path), cut.compound ? 1 : 0];
    return insertStatusEvent(tenant, author, event, { report, marks: marks.length > MAX_MARKS ? [] : marks });
  });
  const services = intents.filter(({ head }) => isService(head)).map(({ head }) => toKey(head.path));
  const ancestors = updates
    .flatMap(({ record }) => locationsOn(record.steps).slice(1, -1))
    .map(({ path }) => toKey(path));
  const guards = selectRetouched(
    tenant,
    updates.map(({ record: { row }, reports }) => [row.key, row.version, reports.revision ?? 0]),
  );

  const results = await db.write([
    ...guards.map((query) => forbid("stale", query)),
    advanceTenant(tenant, { events: events.length, configured: false, at }),
    ...updateReports(tenant, writes),
    ...stampRecords(
      tenant,
      at,
      [...new Set(ancestors)].map((key) => [key, 0, null]),
    ),
    ...rollUp(tenant, at, services, !report),
    ...events,
  ]);
  noteAdvance(session, results[guards.length]);
}

/**
 * For a commit, once its records are written: reports on accesses that are gone lapse, and status is rolled up again
 * wherever a node has gained or lost an access, or a service a node.
 */
export function restateAfter(tenant: string, at: number, changes: RecordChange[]): Statement[] {
  const seen: Parameters<typeof selectRetouched>[1] = [];
  const writes: ReportWrite[] = [];
  const [services, wholes] = [new Set<string>(), new Set<string>()];
  for (const { location, before, after } of changes) {
    if (isService(location) && !(before && after)) wholes.add(location.path);
    if (!location.cut.name.endsWith("vpn-node")) continue;
    if (!before || !after) {
      services.add(location.intent);
      continue;
    }
    const [had, has] = [partsOf(before.config), new Set(partsOf(after.config))];
    if (had.length === has.size && had.every((access) => has.has(access))) continue;
    const { row } = before as Loaded;
    const reports = parseReports(row.report);
    // A report changes no version, so the commit's own guards would miss one that has come since.
    seen.push([row.key, null, reports.revision ?? 0]);
    if (row.status === null) continue;
    const parts = Object.fromEntries(Object.entries(reports.parts ?? {}).filter(([access]) => has.has(access)));
    writes.push(rewritten(row, { ...reports, parts }, [...has], at));
    services.add(location.intent);
  }
  return [
    ...selectRetouched(tenant, seen).map((query) => forbid("stale", query)),
    ...updateReports(tenant, writes),
    ...rollUp(tenant, at, [...services.difference(wholes)].map(toKey), true),
  ];
}
