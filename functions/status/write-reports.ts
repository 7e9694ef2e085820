// Writes what is known of records' state, with its roll-up and a status event. Configuration and entity-tags stay.
import { noteAdvance, type Session } from "../auth/session.ts";
import { writtenElementOf } from "../elements/names.ts";
import { makeRoomInHistory } from "../events/history-quota.ts";
import { newId } from "../ids.ts";
import type { Placement } from "../intents/placement.ts";
import { type Reports, reportOn, rollUpRecord } from "../intents/status.ts";
import { advanceTenant, type EventWrite, historyRowBytes, stampRecords } from "../store/commits.ts";
import { forbidAll } from "../store/database.ts";
import { violates } from "../store/errors.ts";
import { toKey } from "../store/keys.ts";
import { isService, locationOf, locationsOn } from "../store/layout.ts";
import type { RecordRow } from "../store/records.ts";
import {
  insertStatusEvent,
  type ReportedNode,
  type ReportWrite,
  rollUp,
  type StatusNote,
  selectStaleReports,
  updateReports,
} from "../store/status.ts";
import type { CurrentRecord } from "../store/stored-record.ts";

export interface NewReports {
  record: CurrentRecord;
  reports: Reports;
  /** Absent where its status stays as it is. */
  placement?: Placement;
  /** The access that the report was on. */
  part?: string;
}

/** A report on a service with more nodes than this is told as one on the service alone. */
const MAX_MARKS = 1000;

/** A record's row with new reports. Its status follows from them if its placement is given. */
export function rewritten(row: RecordRow, reports: Reports, placement: Placement | undefined, at: number): ReportWrite {
  const { status, sequence, outcome } = placement
    ? rollUpRecord(reports, placement)
    : { status: row.status, sequence: row.reported, outcome: null };
  return {
    key: row.key,
    status,
    statusAt: status === row.status ? row.statusAt : at,
    reported: sequence,
    report: { ...reports, revision: (reports.revision ?? 0) + 1 },
    outcome,
  };
}

function marksOf({ record, reports, part }: NewReports, { status, statusAt }: ReportWrite): ReportedNode[] {
  const [path, element] = [record.path, writtenElementOf(record)];
  const reported = part === undefined ? undefined : reportOn(reports, part);
  const marks: ReportedNode[] = isService(record) ? [] : [[path, status, statusAt, element]];
  return reported ? [...marks, [path + part, reported.status, reported.at, element]] : marks;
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
    const { row, intent } = one.record;
    const write = rewritten(row, one.reports, one.placement, at);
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
  // An event with no marks reaches every domain, and a report on some nodes must not.
  const isOnWhole = updates.some(({ record }) => isService(record));
  const events = intents.map(({ head: { path, cut }, marks }, index) => {
    const detail = { report, marks: marks.length > MAX_MARKS && isOnWhole ? [] : marks.slice(0, MAX_MARKS) };
    const event: EventWrite = {
      back: intents.length - 1 - index,
      type: `${cut.kind}.status`,
      intent: toKey(path),
      compound: cut.compound ?? false,
      size: historyRowBytes(path) + JSON.stringify(detail).length,
    };
    return { event, detail };
  });
  const history = { by: events.reduce((bytes, { event }) => bytes + event.size, 0), quota: session.quotas.history };
  const services = intents.filter(({ head }) => isService(head)).map(({ head }) => toKey(head.path));
  const ancestors = updates
    .flatMap(({ record }) => locationsOn(record.steps).slice(1, -1))
    .map(({ path }) => toKey(path));
  const guards = selectStaleReports(
    tenant,
    updates.map(({ record: { row }, reports }) => ({
      key: row.key,
      version: row.version,
      revision: reports.revision ?? 0,
    })),
  );

  const stamps = [...new Set(ancestors)].map((key) => ({ key, configured: false, back: null }));
  const { advance } = await db
    .write({
      stale: forbidAll("stale", guards),
      advance: advanceTenant(tenant, { events: events.length, configured: false, at, history }),
      rows: [
        ...updateReports(tenant, writes),
        ...stampRecords(tenant, at, stamps),
        ...rollUp(tenant, at, services, !report),
      ],
      events: events.map(({ event, detail }) => insertStatusEvent(tenant, author, event, detail)),
    })
    .catch(async (error) => {
      throw violates(error, "quota_history") ? await makeRoomInHistory(session, history.by) : error;
    });
  noteAdvance(session, advance);
}
