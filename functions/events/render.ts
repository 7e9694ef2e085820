// The body of one event, rebuilt from the versions of its intent's records.
import type { Event } from "../../schema/contracts/webhooks.ts";
import type { Members } from "../../yang/engine/data.ts";
import { type Change, toPatchEdits } from "../../yang/engine/diff.ts";
import { parsePath } from "../../yang/engine/path.ts";
import { byteLength } from "../byte-length.ts";
import { operStatus, operStatusOf, withAssigned, withStatus } from "../datastore/state.ts";
import type { VersionRow } from "../store/events.ts";
import { assemble, type ConfigRecord, locationOf, type RecordLocation, ROOT } from "../store/layout.ts";
import { diffRecords } from "../store/record-diff.ts";
import type { ContentRow } from "../store/records.ts";
import type { ReportedNode, StatusNote } from "../store/status.ts";
import { toRecords } from "../store/stored-record.ts";
import { toTimestamp } from "../time.ts";
import type { Audience } from "./audience.ts";
import { effectiveAt } from "./effective.ts";
import type { Past } from "./past.ts";
import { MAX_EVENT_BYTES, type Scope, versionsIn } from "./scope.ts";
import { serviceAt, withImplied } from "./service.ts";
import { withheldIn } from "./withheld.ts";

export function wrapIntent({ node, steps }: RecordLocation, records: ConfigRecord[]): Members {
  const members = assemble(records, steps.length);
  return { [node.qualifiedName]: node.kind === "list" ? [members] : members };
}

const fits = (event: Event): boolean => byteLength(JSON.stringify(event)) <= MAX_EVENT_BYTES;

type Data = Event["data"];
type Content = Omit<Data, "sequence" | "path" | "commit">;

const eventOf = ({ row, head, type }: Scope, content: Content): Event => ({
  type,
  timestamp: toTimestamp(row.at),
  // Whether it is the last is known once the events after it are.
  data: { sequence: row.sequence, path: head.path, commit: { id: row.commitId, last: false }, ...content },
});

/** What is left out of a body that is too large: the intent, then the changes, then the effective values. */
function toEvent(
  scope: Scope,
  records: ConfigRecord[] | undefined,
  changes: Change[] | undefined,
  { effective, withheld, ...more }: Partial<Data> = {},
): Event {
  const { row, head, affected, leavesDomain } = scope;
  const eventWith = (content: Content): Event =>
    eventOf(scope, {
      ...(row.cause && affected.length > 0 && { cause: row.cause }),
      ...(leavesDomain && { "leaves-domain": true }),
      ...content,
      ...more,
    });
  const edits = changes && toPatchEdits(changes);
  const whole =
    records && edits && eventWith({ intent: wrapIntent(head, records), changes: edits, withheld, effective });
  if (whole && fits(whole)) return whole;
  const brief = (content: Partial<Data>): Event => eventWith({ changes: [], truncated: true, ...content });
  const shorter = [
    { changes: edits ?? [], withheld, effective },
    { withheld, effective },
    { changes: edits ?? [], withheld },
    { withheld },
  ];
  return shorter.values().map(brief).find(fits) ?? brief({});
}

function statusChange([path, status, at]: ReportedNode): Change[] {
  const holder = parsePath(ROOT, path).at(-1)?.node;
  const node = holder && operStatusOf(holder);
  return node && status && at
    ? [{ operation: "replace", target: `${path}/status/oper-status`, node, value: operStatus(status, at) }]
    : [];
}

/** The records with the statuses that the event remembers. */
function withMarks(records: ConfigRecord[], marks: ReportedNode[]): ConfigRecord[] {
  const byRecord = Map.groupBy(marks, ([path]) => locationOf(path).path);
  return records.map((record) => {
    let { config } = record;
    for (const [path, status, at] of byRecord.get(record.path) ?? [])
      if (status && at) config = withStatus(record.node, config, path.slice(record.path.length), status, at);
    return { ...record, config };
  });
}

/** A domain hears of reports on its own nodes, and on the whole intent. */
function statusEvent(
  scope: Scope,
  note: StatusNote,
  records: ConfigRecord[] | undefined,
  audience: Audience,
): Event | undefined {
  const { path } = scope.head;
  const { report, status, statusAt, sync, health } = note;
  const marks = note.marks.filter(([marked, , , element]) => marked === path || audience.owns(element));
  if (marks.length === 0 && note.marks.length > 0) return undefined;
  if (!marks.some(([marked]) => marked === path)) marks.push([path, status, statusAt, null]);
  const marked = records && withMarks(records, marks);
  return toEvent(scope, marked, marks.flatMap(statusChange), { status, sync, health, report });
}

/** It has no cause and no report, whose paths and texts are the carrier's. */
async function serviceEvent(scope: Scope, records: ConfigRecord[] | undefined, past: Past): Promise<Event> {
  const { row } = scope;
  const note: StatusNote | undefined = row.detail ? JSON.parse(row.detail) : undefined;
  const marked = records && withMarks(records, withImplied(records, note?.marks ?? []));
  const eventWith = (content: Partial<Data>): Event =>
    eventOf(scope, {
      changes: [],
      ...(note && { status: note.status, sync: note.sync, health: note.health }),
      ...content,
    });
  const whole = marked && eventWith({ service: await serviceAt(past, scope, marked, note) });
  return whole && fits(whole) ? whole : eventWith({ truncated: true });
}

/** Undefined for a report on another domain's nodes. */
export async function renderEvent(scope: Scope, audience: Audience, past: Past): Promise<Event | undefined> {
  const { row, shown, changed } = scope;
  const read = versionsIn(scope).filter(({ body }) => body !== null) as ContentRow[];
  const stored = await toRecords(read, audience.open);
  const recordOf = new Map<object, ConfigRecord>(stored.map((record) => [record.row, withAssigned(record)]));
  /** In the order of creation. Undefined if one has been pruned since it was listed. */
  function recordsOf(versions: VersionRow[] | undefined): ConfigRecord[] | undefined {
    const records = versions?.toSorted((a, b) => a.rank - b.rank).map((version) => recordOf.get(version));
    return records?.every((record) => record !== undefined) ? records : undefined;
  }

  if (audience.wantsShortForm) return serviceEvent(scope, recordsOf(shown), past);
  if (row.detail) return statusEvent(scope, JSON.parse(row.detail), recordsOf(shown), audience);
  const [before, after] = [recordsOf(changed?.[0]), recordsOf(changed?.[1])];
  const isGone = scope.leavesDomain || scope.type.endsWith(".deleted");
  const inView = new Set<object>(isGone ? [] : shown);
  const carried = stored.filter((record) => inView.has(record.row));
  const moment = { sequence: row.sequence + (row.following ?? 0), event: row.sequence, affected: scope.affected };
  return toEvent(scope, recordsOf(shown), before && after && diffRecords(before, after), {
    withheld: await withheldIn(scope, audience),
    effective: audience.wantsEffective && (shown || isGone) ? await effectiveAt(past, carried, moment) : undefined,
  });
}
