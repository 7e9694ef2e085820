// What a new report, or a move, does to a record's reports. A report counts only for what was in place at its event.
import type { OperStatus } from "../../schema/contracts/common.ts";
import type { Placement } from "./placement.ts";
import {
  accessLegs,
  type ElementStatus,
  elementsOf,
  mayBeDown,
  partOf,
  type Reports,
  reportOn,
  type StatusReport,
  sharesName,
} from "./status.ts";

export type NewReport = Omit<StatusReport, "isImplied">;

export interface Reported {
  reports: Reports;
  placement: Placement;
  /** The event of the record's latest change. */
  changed: number;
}

/** `at` moves only with the status. */
const succeeding = (old: StatusReport | undefined, report: StatusReport): StatusReport => ({
  ...report,
  at: old?.status === report.status ? old.at : report.at,
});

const implied = (old: StatusReport | undefined, sequence: number, at: number, status: OperStatus = "op-unknown") =>
  succeeding(old, { status, sequence, at, isImplied: true });

/** A report on the latest change always counts, so that no move can leave a record waiting for good. */
const isTooEarly = ({ changed }: Reported, { since = 0 }: { since?: number }, { sequence }: NewReport): boolean =>
  sequence < Math.min(since, changed);

export function withAccessReport(record: Reported, part: string, report: NewReport): Reports {
  const { reports, placement } = record;
  const leg = placement.legs.find((one) => partOf(one) === part);
  if (isTooEarly(record, leg ?? placement, report)) return reports;
  const old = reports.parts?.[part] && reportOn(reports, part);
  return { ...reports, parts: { ...reports.parts, [part]: succeeding(old, report) } };
}

function partsUnder(record: Reported, report: NewReport): Reports["parts"] {
  const { reports, placement } = record;
  const parts = { ...reports.parts };
  for (const leg of accessLegs(placement)) {
    const [part, old] = [partOf(leg), parts[partOf(leg)]];
    if (old && old.sequence >= report.sequence + Number(old.isImplied ?? false)) continue;
    const isShut = !placement.isAdminDown && report.status !== "op-down" && mayBeDown(reports, leg);
    if (isTooEarly(record, leg, report)) parts[part] = implied(old, report.sequence, report.at);
    else if (isShut)
      parts[part] = implied(old, report.sequence, report.at, old?.status === "op-down" ? "op-down" : undefined);
    else if (old?.isImplied) delete parts[part];
  }
  return Object.keys(parts).length > 0 ? parts : undefined;
}

/** A report on the whole leaves what a PE has said of the latest change, unless it brings worse news. */
function elementsUnder(record: Reported, report: NewReport): Reports["elements"] {
  const { reports, placement, changed } = record;
  const elements = elementsOf(reports, placement).map((element): ElementStatus => {
    const old = element.report;
    const isWorse = report.status === "op-down" && old?.status !== "op-down";
    const isReplaced =
      !old ||
      old.sequence < Math.min(report.sequence, changed) ||
      (old.sequence <= report.sequence && (isWorse || old.isImplied));
    if (!isReplaced) return element;
    const leg = placement.legs.find((one) => sharesName(one, element));
    const isEarly = leg && isTooEarly(record, leg, report);
    return { ...element, report: isEarly ? implied(old, report.sequence, report.at) : undefined };
  });
  return elements.some((element) => element.report) ? elements : undefined;
}

export function withOwnReport(record: Reported, report: NewReport): Reports {
  const { reports, placement } = record;
  if (isTooEarly(record, placement, report) || (reports.own?.sequence ?? 0) > report.sequence) return reports;
  const own = succeeding(reports.own, report);
  return { ...reports, own, parts: partsUnder(record, report), elements: elementsUnder(record, report) };
}

/** A service that is up says nothing against a node that is shut down. */
export function withServiceReport(node: Reported, report: NewReport, isServiceDown: boolean): Reports {
  if (isServiceDown || !node.placement.isAdminDown || report.status === "op-down") return withOwnReport(node, report);
  const { own } = node.reports;
  if (own && !own.isImplied && own.sequence >= Math.min(report.sequence, node.changed)) return node.reports;
  return withOwnReport(
    node,
    implied(own, report.sequence, report.at, own?.status === "op-down" ? "op-down" : undefined),
  );
}

/** `awaited` are the PEs that use it without being members. Any other is forgotten once a change has outdated its report. */
export function withElementReport(
  record: Reported,
  reporter: ElementStatus,
  awaited: ElementStatus[],
  report: NewReport,
): Reports {
  const { reports, placement, changed } = record;
  const leg = placement.legs.find((one) => sharesName(one, reporter));
  if (isTooEarly(record, leg ?? placement, report)) return reports;
  const isExpected = (element: ElementStatus): boolean =>
    [...placement.legs, ...awaited].some((one) => sharesName(one, element));
  const elements = elementsOf(reports, placement).filter(
    (element) => isExpected(element) || (element.report?.sequence ?? -1) >= changed,
  );
  for (const element of [...awaited, reporter])
    if (!elements.some((one) => sharesName(one, element))) elements.push(element);
  return {
    ...reports,
    elements: elements.map((one) =>
      sharesName(one, reporter) ? { ...one, names: reporter.names, report: succeeding(one.report, report) } : one,
    ),
  };
}

/** Reports on what is gone lapse. What is new or has moved is unknown. `reported` is the sequence that the record had reached. */
export function withMoves(
  reports: Reports,
  before: Placement | undefined,
  after: Placement,
  reported: number | null,
  at: number,
): Reports {
  const { own, parts: _parts, elements: _elements, ...rest } = reports;
  if (after.since === undefined) return { ...rest, own: reported ? implied(own, reported, at) : undefined };
  const unknown = (old: StatusReport | undefined) => old && implied(old, old.sequence, at);
  const parts = accessLegs(after).flatMap((leg) => {
    const part = partOf(leg);
    const report = leg.since === undefined ? unknown(reportOn(reports, part)) : reports.parts?.[part];
    return report ? [[part, report] as const] : [];
  });
  const elements = elementsOf(reports, after).flatMap((element) => {
    const leg = after.legs.find((one) => sharesName(one, element));
    if (!leg) return before?.legs.some((one) => sharesName(one, element)) ? [] : [element];
    return [leg.since === undefined ? { ...element, report: unknown(element.report ?? own) } : element];
  });
  return {
    ...rest,
    own,
    parts: parts.length > 0 ? Object.fromEntries(parts) : undefined,
    elements: elements.some(({ report }) => report) ? elements : undefined,
  };
}
