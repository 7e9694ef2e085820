// Reads a page of events with the records that they are about, within a Worker's memory.
import type { Event } from "../../schema/contracts/webhooks.ts";
import { writtenElement } from "../elements/names.ts";
import type { Statement, Store } from "../store/database.ts";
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
import { locationOf, SEGMENTS } from "../store/layout.ts";
import type { StatusNote } from "../store/status.ts";
import { type Audience, membersOf } from "./audience.ts";
import { renderEvent } from "./render.ts";
import { type Scope, scopeOf, sizeOf, versionsIn } from "./scope.ts";

const MAX_PAGE_BYTES = 4_000_000;

export interface BuiltEvent {
  row: EventRow;
  /** Undefined if the audience does not hear of it. */
  event: Event | undefined;
}

export const eventStatements = (tenant: string, page: EventPage): [Statement<EventRow>, Statement<VersionRow>] => [
  selectEvents(tenant, page),
  selectVersions(tenant, page),
];

/** Fills in the content that the first read had no room for. */
async function complete({ db, tenant }: Store, versions: VersionRow[]): Promise<void> {
  const idOf = ({ sequence, key }: Pick<VersionRow, "sequence" | "key">): string => `${sequence}${key}`;
  const lacking = new Map(versions.filter(({ body }) => body === null).map((version) => [idOf(version), version]));
  for (const content of await db.all(selectContents(tenant, [...lacking.values()])))
    Object.assign(lacking.get(idOf(content)) ?? {}, content);
}

/** The PEs that only content tells of: those that were reported on, and segments' members. */
function* elementsIn(rows: EventRow[], versions: VersionRow[]): Generator<string | null> {
  for (const { detail } of rows)
    if (detail) yield* (JSON.parse(detail) as StatusNote).marks.map(([, , , element]) => element);
  for (const { key, body } of versions)
    if (body && toPath(key).startsWith(SEGMENTS)) yield* membersOf(JSON.parse(body));
}

/** `read` is the result of `eventStatements`. Builds as many of the page's events as fit in memory, and at least one. */
export async function buildEvents(
  store: Store,
  page: EventPage,
  audience: Audience,
  read?: [EventRow[], VersionRow[]],
): Promise<{ events: BuiltEvent[]; isCut: boolean }> {
  const [rows, versions] = read ?? (await store.db.batch(eventStatements(store.tenant, page)));
  const isListed = versions.length < MAX_VERSIONS;
  if (!isListed && rows.length > 1) {
    const { events } = await buildEvents(store, { ...page, limit: Math.ceil(rows.length / 8) }, audience);
    return { events, isCut: true };
  }

  // Lazily, since only a domain looks at them.
  await audience.learnNamed(
    store,
    rows.values().map(({ intent }) => locationOf(toPath(intent))),
  );
  await audience.learnPes(store, versions.values().map(writtenElement));
  const byIntent = Map.groupBy(versions, ({ intent }) => intent);
  const scopes = new Map<EventRow, Scope | undefined>();
  const needed: VersionRow[][] = [];
  let bytes = 0;
  for (const row of rows) {
    if (bytes > MAX_PAGE_BYTES) break;
    const scope = scopeOf(row, isListed ? (byIntent.get(row.intent) ?? []) : undefined, audience);
    const own = scope ? versionsIn(scope) : [];
    scopes.set(row, scope);
    needed.push(own);
    bytes += sizeOf(own);
  }
  await complete(store, needed.flat());
  await audience.learnPes(store, elementsIn(rows, needed.flat()));

  const events: BuiltEvent[] = [];
  for (const [row, scope] of scopes) events.push({ row, event: scope && (await renderEvent(scope, audience)) });
  return { events, isCut: events.length < rows.length };
}
