// What controllers have reported on a record, and what that comes to.
import type { OperStatus } from "../../schema/contracts/common.ts";
import type { Members } from "../../yang/engine/data.ts";
import { accessesOf } from "./models.ts";
import type { Leg, Placement } from "./placement.ts";
import type { Protocol } from "./snooping/protocols.ts";

export interface StatusReport {
  status: OperStatus;
  sequence: number;
  message?: string;
  drift?: string[];
  /** When the status last changed. */
  at: number;
  /** Nobody has sent it. It keeps a report on the whole from speaking for a part that it was not about. */
  isImplied?: true;
}

/** A PE of a segment, or one that has reported on an intent that lies on no PE. */
export interface ElementStatus {
  neId: string;
  names: string[];
  report?: StatusReport;
}

export interface Reports {
  /** Counts the writes, for the guard. */
  revision?: number;
  own?: StatusReport;
  /** On its accesses, by relative path. */
  parts?: Record<string, StatusReport>;
  elements?: ElementStatus[];
  /** The keys of the circuits under it that were administratively down at the last report. */
  adminDown?: string[];
  /** Learned state, as the device model has it. */
  snooping?: Partial<Record<Protocol, Members>>;
}

/** The facts by which SQL decides sync and health. */
export interface Outcome {
  /** Something is down that should be up, or up that should be down. */
  hasFailed: boolean;
  hasDrifted?: true;
  /** All of it is meant to be down, so it has no say in its service's status. */
  mayBeDown?: true;
  /** It is down on some of its PEs only. */
  isPartlyDown?: true;
  /** The status of each leg or PE that `others` does not name. */
  usual: OperStatus;
  others?: Record<string, OperStatus>;
}

export interface RolledUp {
  status: OperStatus;
  /** The latest event that all of the record has been reported on, or that a part has failed on. */
  sequence: number | null;
  outcome: Outcome;
}

export const parseReports = (text: string | null | undefined): Reports => (text ? JSON.parse(text) : {});

export const partsOf = (config: Members): string[] => accessesOf({ path: "", value: config }).map(({ path }) => path);

export const partOf = ({ id }: Leg): string => `/vpn-network-accesses/vpn-network-access=${id}`;

export const accessLegs = ({ legs }: Placement): Leg[] => legs.filter(({ id, names }) => id !== "" && !names);

/** The report that counts for an access: its own, unless there is one on its node for a later event. */
export function reportOn({ own, parts = {} }: Reports, access: string): StatusReport | undefined {
  const part = parts[access];
  if (!part || !own) return part ?? own;
  if (part.sequence >= own.sequence) return part;
  return { ...own, at: part.status === own.status ? part.at : Math.max(part.at, own.at) };
}

export const mayBeDown = ({ adminDown = [] }: Reports, leg: Leg): boolean =>
  Boolean(leg.isAdminDown || leg.under?.some((key) => adminDown.includes(key)));

export const sharesName = (one: { names?: string[] }, other: { names?: string[] }): boolean =>
  one.names?.some((name) => other.names?.includes(name)) ?? false;

/** A segment's members, and then the other PEs that it has been reported on for, or awaits. */
export function elementsOf({ elements = [] }: Reports, { legs }: Placement): ElementStatus[] {
  const members = legs.flatMap(({ id, names }) =>
    names ? [{ neId: id, names, report: elements.find((one) => sharesName(one, { names }))?.report }] : [],
  );
  return [...members, ...elements.filter((one) => !members.some((member) => sharesName(one, member)))];
}

type MaybeReport = StatusReport | undefined;

const earliest = (reports: MaybeReport[]): number =>
  reports.reduce((least, one) => Math.min(least, one?.sequence ?? 0), Infinity);

/** What has failed has done so, whatever the other parts have yet to say. */
const sequenceOf = (all: MaybeReport[], failed: MaybeReport[]): number | null =>
  failed.reduce((latest, one) => Math.max(latest, one?.sequence ?? 0), earliest(all)) || null;

const isDown = (report: MaybeReport): boolean => report?.status === "op-down";
const statusIn = (report: MaybeReport): OperStatus => report?.status ?? "op-unknown";

function commonStatus(reports: MaybeReport[], agreed: OperStatus): OperStatus {
  if (reports.some(isDown)) return "op-down";
  return reports.every((one) => one?.status === agreed) ? agreed : "op-unknown";
}

function rollUpElements({ own }: Reports, elements: ElementStatus[], hasMembers: boolean): RolledUp {
  const each = elements.map(({ report }) => report ?? own);
  // With no list of members, a report on the whole may be from a PE that has not named itself.
  const counted = !hasMembers && own && own.sequence >= earliest(each) ? [own, ...each] : each;
  const failed = counted.filter(isDown);
  return {
    status: commonStatus(counted, statusIn(counted[0])),
    sequence: sequenceOf(counted, failed),
    outcome: {
      hasFailed: failed.length > 0,
      hasDrifted: counted.some((one) => one?.drift) || undefined,
      isPartlyDown: (failed.length > 0 && failed.length < counted.length) || undefined,
      usual: statusIn(own),
      others: Object.fromEntries(
        elements.flatMap(({ names, report }) => (report ? names.map((name) => [name, report.status]) : [])),
      ),
    },
  };
}

/** The commonest status stands for all that have it, which keeps a large node's outcome small. */
function statusesOf(statuses: [id: string, status: OperStatus][]): Pick<Outcome, "usual" | "others"> {
  const groups = [...Map.groupBy(statuses, ([, status]) => status)].sort(([, a], [, b]) => b.length - a.length);
  const others = groups.slice(1).flatMap(([, entries]) => entries);
  return { usual: groups[0]?.[0] ?? "op-unknown", others: others.length > 0 ? Object.fromEntries(others) : undefined };
}

/** The accesses that have a say in their node's status. Those that are meant to be down have one only if all are. */
function countedAccesses(reports: Reports, placement: Placement): Leg[] {
  const all = accessLegs(placement);
  const meantToBeUp = all.filter((leg) => !mayBeDown(reports, leg));
  return meantToBeUp.length > 0 ? meantToBeUp : all;
}

/** The report on a node itself counts until each such access has one for a later event. */
export function standingReport(reports: Reports, placement: Placement): MaybeReport {
  const counted = countedAccesses(reports, placement).map((leg) => reportOn(reports, partOf(leg)));
  return counted.length === 0 || reports.own?.sequence === earliest(counted) ? reports.own : undefined;
}

/** The anomaly is a mismatch of the administrative and the operational status (RFC 9182, 7.5). */
function failuresOf(reports: Reports, placement: Placement, standing: MaybeReport, isOff: boolean): MaybeReport[] {
  const failed = accessLegs(placement).flatMap((leg) => {
    const report = reportOn(reports, partOf(leg));
    // A node that is up says nothing against an access that is shut down.
    const isUp = report?.status === "op-up" && (placement.isAdminDown || report === reports.parts?.[partOf(leg)]);
    return (isUp && leg.isAdminDown) || (isDown(report) && !mayBeDown(reports, leg)) ? [report] : [];
  });
  const hasFailed = isDown(standing) ? !isOff : standing?.status === "op-up" && placement.isAdminDown;
  return hasFailed ? [standing, ...failed] : failed;
}

export function rollUpRecord(reports: Reports, placement: Placement): RolledUp {
  const { legs } = placement;
  const hasMembers = legs.some(({ names }) => names);
  if (reports.elements?.length) return rollUpElements(reports, elementsOf(reports, placement), hasMembers);

  const standing = standingReport(reports, placement);
  const isOff = placement.isAdminDown ?? (legs.length > 0 && legs.every((leg) => mayBeDown(reports, leg)));
  const reportsOn = (some: Leg[]): MaybeReport[] => some.map((leg) => reportOn(reports, partOf(leg)));
  const accesses = accessLegs(placement);
  const [all, counted] = [reportsOn(accesses), reportsOn(countedAccesses(reports, placement))];
  const isOwn = accesses.length === 0 || (standing && isOff && !placement.isAdminDown);
  const status = isOwn
    ? statusIn(standing)
    : commonStatus(standing ? [standing, ...counted] : counted, standing?.status ?? "op-up");
  const failed = failuresOf(reports, placement, standing, isOff);
  const statuses = accesses.map(({ id }, index): [string, OperStatus] => {
    const report = all[index];
    // A node that has gone down takes along the accesses that were up at the same event.
    return [id, isDown(standing) && report?.sequence === standing?.sequence ? "op-down" : statusIn(report)];
  });
  if (accesses.length === 0 || accesses.length < legs.length) statuses.push(["", status]);
  return {
    status,
    sequence: sequenceOf(accesses.length > 0 ? all : [standing], failed),
    outcome: {
      hasFailed: failed.length > 0,
      hasDrifted: [standing, ...all].some((one) => one?.drift) || undefined,
      mayBeDown: isOff || undefined,
      ...statusesOf(statuses),
    },
  };
}
