// Takes a controller's report on what has been removed.
import type { AnyReport, Report } from "../../schema/contracts/webhooks.ts";
import { isWithin } from "../../yang/engine/path.ts";
import type { Session } from "../auth/session.ts";
import { mayUsePe } from "../elements/domain.ts";
import { pesNamed } from "../elements/names.ts";
import { Refusal, refusal } from "../refusal.ts";
import { subjectOf } from "../status/reports.ts";
import { toKey } from "../store/keys.ts";
import { retrying } from "../store/retry.ts";
import {
  listTeardowns,
  ofIntent,
  type PartRow,
  reportParts,
  selectParts,
  settleTeardowns,
  withIds,
} from "../store/teardowns.ts";
import { announceSync } from "./announce.ts";

/** The parts that are on the PEs which a report speaks for. One that is on no known PE is any controller's. */
async function onOwnPes(session: Session, { element }: AnyReport, parts: PartRow[]): Promise<PartRow[]> {
  if (element === undefined && !session.elements) return parts;
  const peOf = await pesNamed(session, [...parts.map((part) => part.element), ...(element ? [element] : [])]);
  if (element !== undefined && !mayUsePe(session, peOf(element))) return [];
  return parts.filter((part) => {
    if (part.element === "") return part.at === "" || !session.elements;
    const pe = peOf(part.element);
    return element === undefined ? mayUsePe(session, pe) : pe.names[0] === peOf(element).names[0];
  });
}

/** Tells whether the report is about an open removal. `removed` speaks for all that went up to its event, at or below its path. */
export async function reportOnRemoval(session: Session, report: AnyReport): Promise<boolean> {
  const { db, tenant } = session.store;
  const { status, sequence, message = null } = report;
  const { path, location } = subjectOf(session, report);
  const [intent, at] = [toKey(location.intent), path.slice(location.intent.length)];
  const [open, all] = await db.batch([
    listTeardowns(ofIntent(tenant, intent), [-1, ""], -1),
    selectParts(ofIntent(tenant, intent)),
  ]);
  const near = all.filter((part) => isWithin(part.at, at) || (part.at !== "" && isWithin(at, part.at)));
  const parts = await onOwnPes(session, report, near);
  if (parts.length === 0) return at === "" && open.length > 0 && all.length === 0 && !session.elements;

  const sequenceOf = new Map(open.map((row) => [row.id, row.sequence]));
  const { heard = [], later = [] } = Object.groupBy(parts, ({ teardown }) =>
    (sequenceOf.get(teardown) ?? 0) <= sequence ? "heard" : "later",
  );
  if (status === "removed" && heard.length === 0) {
    const message = `sequence: this was removed by the later event ${sequenceOf.get(later[0]?.teardown ?? "")}. Report on that one.`;
    throw refusal(409, "resource-denied", message, path);
  }
  // A failure from before the latest removal was a failure to build, and that removal has made it irrelevant.
  const failed = status === "op-down" && later.length === 0 ? heard : [];
  const state = status === "removed" ? "removed" : "failed";
  const changed = (status === "removed" ? heard.filter((part) => isWithin(part.at, at)) : failed)
    .filter((part) => part.state !== "removed" && (part.state !== state || part.message !== message))
    .map((part): PartRow => ({ ...part, state, message }));
  if (changed.length === 0) return true;
  const ids = [...new Set(changed.map(({ teardown }) => teardown))];
  await retrying(() => db.write([reportParts(tenant, changed), settleTeardowns(tenant, withIds(tenant, ids))]));
  await announceSync(session, [{ intent, isReported: 1 }]);
  return true;
}

/** A report on what is there goes to `record`. Any other may be about what is being removed. */
export async function takeReport(
  session: Session,
  report: AnyReport,
  record: (report: Report) => Promise<void>,
): Promise<void> {
  const { status } = report;
  if (status === "removed") {
    if (await reportOnRemoval(session, report)) return;
    const message = "No removal is open at this path, for this PE. It may be done already.";
    throw refusal(404, "invalid-value", message, subjectOf(session, report).path);
  }
  try {
    await record({ ...report, status });
  } catch (error) {
    const isGone = error instanceof Refusal && error.status === 404;
    if (!isGone || !(await reportOnRemoval(session, report))) throw error;
  }
}
