// The body of one event, rebuilt from the versions of its intent's records.
import type { Event } from "../../schema/contracts/webhooks.ts";
import type { Members } from "../../yang/engine/data.ts";
import { type Change, toPatchEdits } from "../../yang/engine/diff.ts";
import { parsePath } from "../../yang/engine/path.ts";
import { toEntries } from "../store/entries.ts";
import type { VersionRow } from "../store/events.ts";
import { assemble, type Piece, type Place, placeOf, ROOT } from "../store/layout.ts";
import { diffRecords } from "../store/record-diff.ts";
import type { ContentRow } from "../store/records.ts";
import type { Mark, StatusNote } from "../store/status.ts";
import { toTimestamp } from "../time.ts";
import type { Audience } from "./audience.ts";
import { MAX_BODY_BYTES, type Scope, versionsIn } from "./event-scope.ts";
import { operStatus, operStatusOf, withAssigned, withStatus } from "./state.ts";

export function wrapIntent({ node, steps }: Place, pieces: Piece[]): Members {
  const members = assemble(pieces, steps.length);
  return { [node.qualifiedName]: node.kind === "list" ? [members] : members };
}

const fits = (event: Event): boolean => new TextEncoder().encode(JSON.stringify(event)).length <= MAX_BODY_BYTES;

/** Leaves out the intent if the body is too large, and then the changes. Undefined stands for too large to read. */
function toEvent({ row, head }: Scope, pieces: Piece[] | undefined, changes: Change[] | undefined, more = {}): Event {
  const eventWith = (content: Omit<Event["data"], "sequence" | "path">): Event => ({
    type: row.type,
    timestamp: toTimestamp(row.at),
    data: { sequence: row.sequence, path: head.path, ...content, ...more },
  });
  const edits = changes && toPatchEdits(changes);
  const whole = pieces && edits && eventWith({ intent: wrapIntent(head, pieces), changes: edits });
  if (whole && fits(whole)) return whole;
  const brief = eventWith({ changes: edits ?? [], truncated: true });
  return fits(brief) ? brief : eventWith({ changes: [], truncated: true });
}

function statusChange([path, status, at]: Mark): Change[] {
  const holder = parsePath(ROOT, path).at(-1)?.node;
  const node = holder && operStatusOf(holder);
  return node && status && at
    ? [{ operation: "replace", target: `${path}/status/oper-status`, node, value: operStatus(status, at) }]
    : [];
}

function withMarks(piece: Piece, marks: Mark[] = []): Piece {
  let { config } = piece;
  for (const [path, status, at] of marks)
    if (status && at) config = withStatus(piece.node, config, path.slice(piece.path.length), status, at);
  return { ...piece, config };
}

/** A domain hears of reports on its own nodes, and on the whole intent. */
function statusEvent(
  scope: Scope,
  note: StatusNote,
  pieces: Piece[] | undefined,
  audience: Audience,
): Event | undefined {
  const { path } = scope.head;
  const { report, status, statusAt, sync } = note;
  const marks = note.marks.filter(([marked, , , element]) => marked === path || audience.owns(element));
  if (marks.length === 0 && note.marks.length > 0) return undefined;
  if (!marks.some(([marked]) => marked === path)) marks.push([path, status, statusAt, null]);
  const byRecord = Map.groupBy(marks, ([marked]) => placeOf(marked).path);
  const marked = pieces?.map((piece) => withMarks(piece, byRecord.get(piece.path)));
  return toEvent(scope, marked, marks.flatMap(statusChange), { status, sync, report });
}

/** Undefined if the content shows that the event is another domain's. */
export async function renderEvent(scope: Scope, audience: Audience): Promise<Event | undefined> {
  const { row, head, shown, changed } = scope;
  const read = versionsIn(scope).filter(({ body }) => body !== null) as ContentRow[];
  const entries = await toEntries(read, audience.open);
  const configs = entries.map(({ config }) => config);
  if (audience.excludes(head, configs)) return undefined;

  const pieceOf = new Map<object, Piece>(entries.map((entry) => [entry.row, withAssigned(entry)]));
  /** In the order of creation. Undefined if one has been pruned since it was listed. */
  function piecesOf(versions: VersionRow[] | undefined): Piece[] | undefined {
    const pieces = versions?.toSorted((a, b) => a.rank - b.rank).map((version) => pieceOf.get(version));
    return pieces?.every((piece) => piece !== undefined) ? pieces : undefined;
  }

  if (row.detail) return statusEvent(scope, JSON.parse(row.detail), piecesOf(shown), audience);
  const [before, after] = [piecesOf(changed?.[0]), piecesOf(changed?.[1])];
  return toEvent(scope, piecesOf(shown), before && after && diffRecords(before, after));
}
