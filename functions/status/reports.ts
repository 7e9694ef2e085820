// Takes a controller's report on a service, a node, an access or another intent.
import type { Report } from "../../schema/contracts/webhooks.ts";
import { formatPath } from "../../yang/engine/path.ts";
import { KINDS } from "../allocation/spaces.ts";
import type { Session } from "../auth/session.ts";
import { commit } from "../commit/commit.ts";
import { type CurrentRecord, readAll } from "../datastore/lookup.ts";
import { readPath } from "../datastore/paths.ts";
import { AUTO_ESI, esiTypeOf } from "../intents/ethernet-segment.ts";
import type { Segment } from "../intents/models.ts";
import { parseReports, partsOf, type Reports, reportOn, type StatusReport } from "../intents/status.ts";
import { invalid, notFound, refusal } from "../refusal.ts";
import { selectDeletedSince } from "../store/events.ts";
import { only, subtree, toKey } from "../store/keys.ts";
import { isService, locationsOn, type RecordLocation } from "../store/layout.ts";
import { retrying } from "../store/retry.ts";
import { writeReports } from "./write-reports.ts";

interface Subject {
  path: string;
  /** The record that holds it. */
  location: RecordLocation;
  /** An access, by its path within the record. */
  part: string | undefined;
}

function locate(text: string): Subject {
  const steps = readPath(text);
  const [path, location] = [formatPath(steps), locationsOn(steps).at(-1)];
  const isAccess = steps.at(-1)?.node.name === "vpn-network-access" && steps.at(-1)?.keys;
  const isRecord = location?.path === path && (location.cut.kind || location.cut.name.endsWith("vpn-node"));
  if (!location || !(isAccess || isRecord))
    throw invalid("path: a report is on a service, a node, an access, a circuit or another intent.", path);
  return { path, location, part: isAccess ? path.slice(location.path.length) : undefined };
}

/** Nothing for an access that has never been reported on by itself. */
const storedOn = (reports: Reports, part: string | undefined): StatusReport | undefined =>
  part === undefined ? reports.own : reports.parts?.[part] && reportOn(reports, part);

/** The subject's record, followed by its nodes if it is a service. Refuses a report that is out of date. */
async function readSubject(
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

async function learnEsi(session: Session, segment: CurrentRecord, text: string): Promise<void> {
  const esi = text.trim().toLowerCase();
  const config = segment.config as Segment;
  if (segment.cut.name !== "segment" || esiTypeOf(config) !== 2 || config["ethernet-segment-identifier"]) {
    throw invalid("esi: only a segment of ESI type 2 with no ESI of its own learns one from a report.", segment.path);
  }
  if (!KINDS.esi.parse(esi) || !/^02:.*:00$/.test(esi)) {
    throw invalid(
      "esi: a type-2 ESI is 02, the root bridge's MAC (6 octets), its priority (2) and 00, such as 02:00:00:5e:00:53:01:80:00:00.",
      segment.path,
    );
  }
  await commit(session, {
    edits: [],
    review: [segment.path],
    given: new Map([[segment.path + AUTO_ESI, { value: esi }]]),
  });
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
  const { sequence, status, message, esi } = report;
  const subject = locate(report.path);
  const { path, part } = subject;
  if (sequence > session.tenant.sequence)
    throw invalid(`sequence: there is no event ${sequence} yet. The latest is ${session.tenant.sequence}.`, path);
  if (esi !== undefined) await learnEsi(session, (await readSubject(session, subject, sequence))[0], esi);

  await retrying(async () => {
    const records = (await readSubject(session, subject, sequence)).map((record) => {
      const stored = parseReports(record.row.report);
      const changed = withReport(stored, part, report);
      return { record, part, reports: changed ?? stored, isNews: changed !== undefined };
    });
    if (records.some(({ isNews }) => isNews)) await writeReports(session, records, { path, sequence, status, message });
  });
}
