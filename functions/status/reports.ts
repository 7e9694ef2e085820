// Takes a controller's report on a service, a node, an access or another intent.
import type { Report } from "../../schema/contracts/webhooks.ts";
import { formatPath } from "../../yang/engine/path.ts";
import type { Session } from "../auth/session.ts";
import { readAll } from "../datastore/lookup.ts";
import { readPath } from "../datastore/paths.ts";
import { parseReports, partsOf, type Reports, reportOn, type StatusReport } from "../intents/status.ts";
import { invalid, notFound, refusal } from "../refusal.ts";
import { selectDeletedSince } from "../store/events.ts";
import { only, subtree, toKey } from "../store/keys.ts";
import { isService, locationsOn, type RecordLocation } from "../store/layout.ts";
import { retrying } from "../store/retry.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { writeReports } from "./write-reports.ts";

interface Subject {
  path: string;
  /** The record that holds it. */
  location: RecordLocation;
  /** An access, by its path within the record. */
  part: string | undefined;
}

export function subjectOf({ tenant }: Session, { path: text, sequence }: Report): Subject {
  const steps = readPath(text);
  const [path, location] = [formatPath(steps), locationsOn(steps).at(-1)];
  const isAccess = steps.at(-1)?.node.name === "vpn-network-access" && steps.at(-1)?.keys;
  const isRecord = location?.path === path && (location.cut.kind || location.cut.name.endsWith("vpn-node"));
  if (!location || !(isAccess || isRecord))
    throw invalid("path: a report is on a service, a node, an access, a circuit or another intent.", path);
  if (sequence > tenant.sequence)
    throw invalid(`sequence: there is no event ${sequence} yet. The latest is ${tenant.sequence}.`, path);
  return { path, location, part: isAccess ? path.slice(location.path.length) : undefined };
}

/** Nothing for an access that has never been reported on by itself. */
const storedOn = (reports: Reports, part: string | undefined): StatusReport | undefined =>
  part === undefined ? reports.own : reports.parts?.[part] && reportOn(reports, part);

/** The subject's record, followed by its nodes if it is a service. Refuses a report that is out of date. */
export async function readSubject(
  session: Session,
  { path, location, part }: Subject,
  sequence: number,
): Promise<[CurrentRecord, ...CurrentRecord[]]> {
  const [record, ...nodes] = await readAll(session, [isService(location) ? subtree(path) : only(location.path)]);
  if (!record || (part !== undefined && !partsOf(record.config).includes(part))) throw notFound(path, path);
  const stored = storedOn(parseReports(record.row.report), part)?.sequence ?? 0;
  if (stored > sequence)
    throw refusal(409, "resource-denied", `A report on the later event ${stored} is stored already.`, path);
  const { db, tenant } = session.store;
  if (sequence < record.row.sequence && (await db.first(selectDeletedSince(tenant, toKey(location.intent), sequence))))
    throw refusal(
      409,
      "resource-denied",
      `The intent has been deleted and created again since the event ${sequence}.`,
      path,
    );
  return [record, ...nodes];
}

/** Undefined if the record has this report already, or one on a later event. */
function withReport(
  reports: Reports,
  part: string | undefined,
  { status, sequence, message }: Report,
): Reports | undefined {
  const old = storedOn(reports, part);
  const isRepeated = old?.sequence === sequence && old.status === status && old.message === message;
  if (isRepeated || (old?.sequence ?? 0) > sequence) return undefined;
  const reported: StatusReport = { status, sequence, message, at: old?.status === status ? old.at : Date.now() };
  return part === undefined
    ? { ...reports, own: reported }
    : { ...reports, parts: { ...reports.parts, [part]: reported } };
}

/** A report on a service speaks for all of its nodes. One that says nothing new writes nothing. */
export async function recordReport(session: Session, report: Report): Promise<void> {
  const { sequence, status, message } = report;
  const subject = subjectOf(session, report);
  const { path, part } = subject;
  await retrying(async () => {
    const records = (await readSubject(session, subject, sequence)).map((record) => {
      const stored = parseReports(record.row.report);
      const changed = withReport(stored, part, report);
      return { record, part, reports: changed ?? stored, isNews: changed !== undefined };
    });
    if (records.some(({ isNews }) => isNews)) await writeReports(session, records, { path, sequence, status, message });
  });
}
