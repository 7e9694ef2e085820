// A service's short form as of one event.
import type { EventService } from "../../schema/contracts/webhooks.ts";
import { parsePath } from "../../yang/engine/path.ts";
import { valueAt } from "../../yang/engine/tree.ts";
import { isAdminDown } from "../intents/placement.ts";
import { partsOf } from "../intents/status.ts";
import { shortFormOf } from "../short-form/read.ts";
import type { ConfigRecord } from "../store/layout.ts";
import type { ReportedNode, StatusNote } from "../store/status.ts";
import type { Past } from "./past.ts";
import type { Scope } from "./scope.ts";

/** A node's status tells that of its only access, and of all if it is up. One that is shut down has no part in it. */
export function withImplied(records: ConfigRecord[], marks: ReportedNode[]): ReportedNode[] {
  const byPath = new Map(marks.map((mark) => [mark[0], mark]));
  const implied = records.flatMap(({ path, node, config }) => {
    const [, status, at = null, element = null] = byPath.get(path) ?? [];
    const parts = status ? partsOf(config) : [];
    if (!status || (parts.length > 1 && status !== "op-up")) return [];
    return parts
      .filter((part) => !isAdminDown(valueAt(config, parsePath(node, part)) as object))
      .map((part): ReportedNode => [path + part, status, at, element]);
  });
  return [...implied, ...marks];
}

/** Reports have no history, so it has only the status that the event settles. `records` carry the marks of `note`. */
export async function serviceAt(
  past: Past,
  { row, type }: Scope,
  records: ConfigRecord[],
  note: StatusNote | undefined,
): Promise<EventService> {
  const isGone = type === "service.deleted";
  const moment = isGone ? row.sequence - 1 : row.sequence + (row.following ?? 0);
  const form = await past.at(moment, () => shortFormOf(past, records, past.tenant.asn));
  const { sequence } = row;
  if (row.type.endsWith(".created"))
    return { ...form, sequence, status: "op-unknown", sync: "pending", health: form.enabled ? "unknown" : "suspended" };
  const sites = form.sites.map(({ status, ...site }) => (status === "op-unknown" ? site : { ...site, status }));
  if (note) return { ...form, sites, status: note.status, sync: note.sync, health: note.health };
  return isGone ? { ...form, sites } : { ...form, sites, sequence, sync: "pending" };
}
