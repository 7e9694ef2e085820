// Rebuilds events from the versions of records, as one audience may see them.
import type { OperStatus, Sync } from "../../schema/contracts/common.ts";
import type { Event } from "../../schema/contracts/webhooks.ts";
import type { Members } from "../../yang/engine/data.ts";
import { type Change, toPatchEdits } from "../../yang/engine/diff.ts";
import { isWithin, parsePath } from "../../yang/engine/path.ts";
import type { Statement, Store } from "../store/database.ts";
import { byRank, toEntries } from "../store/entries.ts";
import {
  type EventPage,
  type EventRow,
  MAX_VERSIONS,
  selectContents,
  selectEvents,
  selectVersions,
  type VersionRow,
} from "../store/events.ts";
import { toPath } from "../store/keys.ts";
import { assemble, type Piece, type Place, placeOf, ROOT } from "../store/layout.ts";
import { diffRecords } from "../store/record-diff.ts";
import type { ContentRow } from "../store/records.ts";
import { toTimestamp } from "../time.ts";
import type { Audience } from "./audience.ts";
import { hasOperStatus, operStatus, withAssigned, withStatus } from "./state.ts";

/** What a status event remembers. */
export interface StatusDetail {
  report?: Event["data"]["report"];
  /** The nodes and accesses that the report was about, with the PE of each. */
  marks: [path: string, status: string | null, at: number | null, element: string | null][];
  status: OperStatus;
  statusAt: number | null;
  sync: Sync;
}

const MAX_INTENT_BYTES = 256 * 1024;
const MAX_PAGE_BYTES = 4_000_000;

interface Sketch {
  row: EventRow;
  head: Place;
  before: VersionRow[];
  after: VersionRow[];
  /** The versions whose content is needed. */
  needed: VersionRow[];
  /** The intent to show. Undefined if it is too large. */
  shown: VersionRow[] | undefined;
  isHeard: boolean;
}

const sizeOf = (versions: VersionRow[]): number => versions.reduce((bytes, { size }) => bytes + size, 0);
const isTooLarge = (value: unknown): boolean =>
  new TextEncoder().encode(JSON.stringify(value)).length > MAX_INTENT_BYTES;

function sketch(row: EventRow, versions: VersionRow[], audience: Audience): Sketch {
  const head = placeOf(toPath(row.intent));
  const at = (sequence: number): VersionRow[] =>
    versions.filter((version) => version.sequence <= sequence && (version.until ?? Infinity) > sequence);
  const [old, current] = [at(row.sequence - 1), at(row.sequence)];
  let [had, has] = [audience.slice(head, row.intent, old), audience.slice(head, row.intent, current)];
  // A domain whose first node arrives, or whose last one leaves, sees the service itself stay.
  const headOf = (all: VersionRow[]): VersionRow[] => all.filter(({ key }) => key === row.intent);
  if (had.length + has.length > 0 && head.cut.inherited === "all")
    [had, has] = [had.length > 0 ? had : headOf(old), has.length > 0 ? has : headOf(current)];
  const [hadSet, hasSet] = [new Set(had), new Set(has)];
  const [before, after] = [
    had.filter((version) => !hasSet.has(version)),
    has.filter((version) => !hadSet.has(version)),
  ];
  const whole = row.type.endsWith(".deleted") ? had : has;
  const shown = sizeOf(whole) <= MAX_INTENT_BYTES * 1.2 ? whole : undefined;
  const diffed =
    row.type.endsWith(".updated") && sizeOf([...before, ...after]) <= MAX_PAGE_BYTES ? [...before, ...after] : [];
  const isHeard = audience.hears(row.type) && (row.detail ? has.length > 0 : before.length + after.length > 0);
  return {
    row,
    head,
    before,
    after,
    shown,
    isHeard,
    needed: isHeard ? [...new Set([...(shown ?? []), ...diffed])] : [],
  };
}

export const wrapIntent = ({ node, steps }: Place, pieces: Piece[]): Members => {
  const members = assemble(pieces, steps.length);
  return { [node.qualifiedName]: node.kind === "list" ? [members] : members };
};

function statusChanges(marks: StatusDetail["marks"]): Change[] {
  return marks.flatMap(([path, status, at]): Change[] => {
    const holder = parsePath(ROOT, path).at(-1)?.node;
    const node =
      holder && hasOperStatus(holder) ? holder.children.get("status")?.children.get("oper-status") : undefined;
    return node && status && at
      ? [{ operation: "replace", target: `${path}/status/oper-status`, node, value: operStatus(status, at) }]
      : [];
  });
}

async function render(
  { row, head, before, after, shown, needed }: Sketch,
  audience: Audience,
): Promise<Event | undefined> {
  const entries = await toEntries(needed.filter(({ body }) => body !== null) as ContentRow[], audience.open);
  if (
    audience.excludes(
      head,
      entries.map(({ config }) => config),
    )
  )
    return undefined;
  const pieceOf = new Map(entries.sort(byRank).map((entry) => [entry.row as VersionRow, withAssigned(entry)]));
  const piecesOf = (versions: VersionRow[] | undefined): Piece[] | undefined => {
    const wanted = new Set(versions);
    return versions?.every((version) => pieceOf.has(version))
      ? [...pieceOf].filter(([version]) => wanted.has(version)).map(([, piece]) => piece)
      : undefined;
  };
  let [pieces, changes, more]: [Piece[] | undefined, Change[] | undefined, object] = [piecesOf(shown), [], {}];
  if (row.detail) {
    const { marks: all, report, status, statusAt, sync }: StatusDetail = JSON.parse(row.detail);
    const marks = all.filter(([, , , element]) => element === null || audience.owns(element));
    if (marks.length === 0 && all.length > 0) return undefined;
    if (!marks.some(([path]) => path === head.path)) marks.push([head.path, status, statusAt, null]);
    pieces = pieces?.map((piece) => {
      const own = marks.filter(([path]) => isWithin(path, piece.path) && placeOf(path).path === piece.path);
      return {
        ...piece,
        config: own.reduce(
          (config, [path, said, at]) =>
            said && at ? withStatus(piece.node, config, path.slice(piece.path.length), said, at) : config,
          piece.config,
        ),
      };
    });
    [changes, more] = [statusChanges(marks), { status, sync, report }];
  } else if (row.type.endsWith(".updated")) {
    const [old, current] = [piecesOf(before), piecesOf(after)];
    changes = old && current && diffRecords(old, current);
  }
  const intent = pieces?.length ? wrapIntent(head, pieces) : undefined;
  const edits = changes && toPatchEdits(changes);
  const [keepsIntent, keepsEdits] = [intent && !isTooLarge(intent), edits && !isTooLarge(edits)];
  const content = {
    ...(keepsIntent && { intent }),
    changes: (keepsEdits && edits) || [],
    ...(!(keepsIntent && keepsEdits) && { truncated: true as const }),
  };
  return {
    type: row.type,
    timestamp: toTimestamp(row.at),
    data: { sequence: row.sequence, path: head.path, ...content, ...more },
  };
}

export interface BuiltEvent {
  row: EventRow;
  /** Undefined if the audience does not hear of it. */
  event: Event | undefined;
}

export const eventStatements = (tenant: string, page: EventPage): [Statement<EventRow>, Statement<VersionRow>] => [
  selectEvents(tenant, page),
  selectVersions(tenant, page),
];

/** `read` is the result of `eventStatements`. Builds as many of the page's events as fit in memory, and at least one. */
export async function buildEvents(
  store: Store,
  page: EventPage,
  audience: Audience,
  read?: [EventRow[], VersionRow[]],
): Promise<{ events: BuiltEvent[]; isCut: boolean }> {
  const [rows, versions] = read ?? (await store.db.batch(eventStatements(store.tenant, page)));
  if (versions.length >= MAX_VERSIONS && rows.length > 1) {
    const { events } = await buildEvents(
      store,
      { ...page, params: [page.params[0], page.params[1], rows.length >> 3 || 1] },
      audience,
    );
    return { events, isCut: true };
  }
  const byIntent = Map.groupBy(versions, ({ intent }) => intent);
  const sketches: Sketch[] = [];
  let bytes = 0;
  for (const row of rows) {
    if (bytes > MAX_PAGE_BYTES) break;
    const made = sketch(row, byIntent.get(row.intent) ?? [], audience);
    // Too many records even to list: all that can be said is that the intent has changed.
    sketches.push(
      versions.length >= MAX_VERSIONS
        ? { ...made, shown: undefined, needed: [], isHeard: audience.hears(row.type) }
        : made,
    );
    bytes += sizeOf(made.needed);
  }
  const lacking = [...new Set(sketches.flatMap(({ needed }) => needed))].filter(({ body }) => body === null);
  const contents = new Map(
    (await store.db.flat(selectContents(store.tenant, lacking))).map((content) => [
      `${content.sequence}${content.key}`,
      content,
    ]),
  );
  for (const version of lacking) Object.assign(version, contents.get(`${version.sequence}${version.key}`));
  const events: BuiltEvent[] = [];
  for (const made of sketches)
    events.push({ row: made.row, event: made.isHeard ? await render(made, audience) : undefined });
  return { events, isCut: sketches.length < rows.length };
}
