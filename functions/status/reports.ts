// Takes a controller's report on a service, a node, an access or another intent.
import type { Report } from "../../schema/contracts/webhooks.ts";
import { formatPath } from "../../yang/engine/path.ts";
import type { Session } from "../auth/session.ts";
import { byteLength } from "../byte-length.ts";
import { readAll } from "../datastore/lookup.ts";
import { readPath } from "../datastore/paths.ts";
import { isAdminDown } from "../intents/placement.ts";
import { withAccessReport, withElementReport, withOwnReport, withServiceReport } from "../intents/reporting.ts";
import { parseReports, partsOf, type Reports, reportOn, type StatusReport, sharesName } from "../intents/status.ts";
import { invalid, notFound, refusal } from "../refusal.ts";
import { selectDeletedSince } from "../store/events.ts";
import { only, subtree, toKey } from "../store/keys.ts";
import { isService, isVpnNode, locationsOn, type RecordLocation } from "../store/layout.ts";
import { retrying } from "../store/retry.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { narrowToDomain } from "./domain-reports.ts";
import { readAdminDown, readPlacements } from "./placements.ts";
import { narrowToPe, type SharingPes } from "./reporting-pe.ts";
import { writeReports } from "./write-reports.ts";

interface Subject {
  path: string;
  /** The record that holds it. */
  location: RecordLocation;
  /** An access, by its path within the record. */
  part: string | undefined;
}

export function subjectOf({ tenant }: Session, { path: text, sequence }: Pick<Report, "path" | "sequence">): Subject {
  const steps = readPath(text);
  const [path, location] = [formatPath(steps), locationsOn(steps).at(-1)];
  const isAccess = steps.at(-1)?.node.name === "vpn-network-access" && steps.at(-1)?.keys;
  const isRecord = location?.path === path && (location.cut.kind || isVpnNode(location));
  if (!location || !(isAccess || isRecord))
    throw invalid("path: a report is on a service, a node, an access, a circuit or another intent.", path);
  if (sequence > tenant.sequence)
    throw invalid(`sequence: there is no event ${sequence} yet. The latest is ${tenant.sequence}.`, path);
  return { path, location, part: isAccess ? path.slice(location.path.length) : undefined };
}

/** Nothing for an access or a PE that has never been reported on by itself. */
function storedOn(
  reports: Reports,
  part: string | undefined,
  pe: { names: string[] } | undefined,
): StatusReport | undefined {
  if (part !== undefined) return reports.parts?.[part] && reportOn(reports, part);
  return pe ? reports.elements?.find((element) => sharesName(element, pe))?.report : reports.own;
}

export interface Reached {
  /** The subject's record. */
  head: CurrentRecord;
  /** What the report is stored in: that record, and a service's nodes. With `element` or a domain's token, only its nodes there. */
  records: CurrentRecord[];
  /** Set where the record keeps a status for each PE. */
  pes?: SharingPes;
}

/** Refuses a report that is out of date, or is about a PE that the subject is not on. */
export async function readSubject(
  session: Session,
  { path, location, part }: Subject,
  { sequence, element }: Report,
): Promise<Reached> {
  const [head, ...nodes] = await readAll(session, [isService(location) ? subtree(path) : only(location.path)]);
  if (!head || (part !== undefined && !partsOf(head.config).includes(part))) throw notFound(path, path);
  let reached: Omit<Reached, "head"> = { records: [head, ...nodes] };
  if (session.elements) reached = await narrowToDomain(session, path, [head, ...nodes], element);
  else if (element !== undefined) reached = await narrowToPe(session, head, nodes, element);
  const stored = (reached.records.includes(head) ? [head] : reached.records)
    .map(({ row }) => parseReports(row.report))
    .flatMap((reports) =>
      (reached.pes?.reporters ?? [undefined]).map((pe) => storedOn(reports, part, pe)?.sequence ?? 0),
    )
    .reduce((least, one) => Math.min(least, one));
  if (stored > sequence)
    throw refusal(409, "resource-denied", `A report on the later event ${stored} is stored already.`, path);
  const { db, tenant } = session.store;
  if (sequence < head.row.sequence && (await db.first(selectDeletedSince(tenant, toKey(location.intent), sequence))))
    throw refusal(
      409,
      "resource-denied",
      `The intent has been deleted and created again since the event ${sequence}.`,
      path,
    );
  return { head, ...reached };
}

const sorted = (_name: string, value: unknown): unknown =>
  value?.constructor === Object
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

const isSame = (one: Reports, other: Reports): boolean =>
  JSON.stringify({ ...one, snooping: null }, sorted) === JSON.stringify({ ...other, snooping: null }, sorted);

/** D1's rows end at 2,000,000 bytes, and a record's claims are there too. */
const MAX_REPORTED_BYTES = 1_800_000;

function requireRoom({ path, row }: CurrentRecord, reports: Reports): void {
  const bytes = byteLength(JSON.stringify(reports) + (row.placement ?? ""));
  if (row.size + bytes <= MAX_REPORTED_BYTES) return;
  const message = `A record and the reports on it may take ${MAX_REPORTED_BYTES / 1e6} MB. Send less text in message and drift.`;
  throw refusal(413, "too-big", message, path);
}

/** A report on a service speaks for its nodes. One that says nothing new writes nothing. */
export async function recordReport(session: Session, report: Report): Promise<void> {
  const { sequence, status, message, element, drift } = report;
  const subject = subjectOf(session, report);
  const { path, part } = subject;
  await retrying(async () => {
    const { head, records, pes } = await readSubject(session, subject, report);
    const placementOf = await readPlacements(session, records);
    const adminDownUnder = await readAdminDown(session, records.map(placementOf));
    const said = { status, sequence, message, drift, at: Date.now() };
    const updates = records.map((record) => {
      const { row } = record;
      const [stored, placement] = [parseReports(row.report), placementOf(record)];
      const changed = Math.max(head.row.sequence, row.sequence, row.affected ?? 0);
      const old = { reports: { ...stored, adminDown: adminDownUnder(placement) }, placement, changed };
      let reports: Reports;
      if (part !== undefined) reports = withAccessReport(old, part, said);
      else if (pes)
        reports = pes.reporters.reduce(
          (before, pe) => withElementReport({ ...old, reports: before }, pe, pes.awaited, said),
          old.reports as Reports,
        );
      else if (record === head) reports = withOwnReport(old, said);
      else reports = withServiceReport(old, said, isAdminDown(head.config));
      return { record, part, placement, reports, isNews: !isSame(stored, reports) };
    });
    if (!updates.some(({ isNews }) => isNews)) return;
    for (const { record, reports } of updates) requireRoom(record, reports);
    await writeReports(session, updates, { path, sequence, status, message, element, drift });
  });
}
