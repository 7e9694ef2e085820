// Reads a page of events with the records that they are about, within a Worker's memory.
import type { Event } from "../../schema/contracts/webhooks.ts";
import { writtenElement } from "../elements/names.ts";
import { homeOf } from "../intents/attachment-circuit.ts";
import { spaceOfNeeds } from "../intents/dependencies.ts";
import { memberNeIdsOf } from "../intents/models.ts";
import { refusal } from "../refusal.ts";
import type { Statement, Store } from "../store/database.ts";
import {
  type EventPage,
  type EventRow,
  eventAt,
  eventsAfter,
  MAX_VERSIONS,
  selectContents,
  selectEvents,
  selectPesOfVersions,
  selectVersions,
  type VersionRow,
} from "../store/events.ts";
import { toPath } from "../store/keys.ts";
import { isService, locationOf, SEGMENTS } from "../store/layout.ts";
import { selectNeededAt } from "../store/needs.ts";
import { selectRecordsAt } from "../store/past.ts";
import type { StatusNote } from "../store/status.ts";
import { selectPrunedPast } from "../store/webhooks.ts";
import type { Audience } from "./audience.ts";
import { Past, type TenantFacts } from "./past.ts";
import { isSeenByContent, neededAround } from "./presence.ts";
import { renderEvent } from "./render.ts";
import { type Scope, scopeOf, shortScopeOf, storedBytesOf, versionsAround, versionsIn } from "./scope.ts";

const MAX_PAGE_BYTES = 4_000_000;

export interface BuiltEvent {
  row: EventRow;
  /** Undefined if the audience does not hear of it. */
  event: Event | undefined;
}

export const selectEventPage = (tenant: string, page: EventPage): [Statement<EventRow>, Statement<VersionRow>] => [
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

/** The PEs that a page tells of, besides those of its records: the ones that depend on it or were reported on, and members. */
function* elementsIn(rows: EventRow[], versions: VersionRow[]): Generator<string | null> {
  for (const row of rows) {
    yield* neededAround(row).flat();
    if (row.detail) yield* (JSON.parse(row.detail) as StatusNote).marks.map(([, , , element]) => element);
  }
  for (const version of versions) {
    yield writtenElement(version);
    if (version.body && toPath(version.key).startsWith(SEGMENTS)) yield* memberNeIdsOf(JSON.parse(version.body));
  }
}

/** Reports, and the events of storage format 1, did not note who depended on their intent. */
async function completeNeeds(store: Store, rows: EventRow[]): Promise<void> {
  const asked = rows.flatMap((row, index) => {
    const space = row.neededBefore === null && spaceOfNeeds(locationOf(toPath(row.intent)));
    return space ? { index, intent: row.intent, space, sequence: row.sequence } : [];
  });
  for (const { index, needed } of await store.db.all(selectNeededAt(store.tenant, asked)))
    (rows[index] as EventRow).neededBefore = needed;
}

/** The first rows whose records come to a page, and at least one. */
function firstPage(rows: EventRow[], versionsOf: (row: EventRow) => VersionRow[]): EventRow[] {
  let bytes = 0;
  const last = rows.findIndex((row) => {
    bytes += storedBytesOf(versionsOf(row));
    return bytes > MAX_PAGE_BYTES;
  });
  return last < 0 ? rows : rows.slice(0, last + 1);
}

/** The versions of an intent's own record around an event. */
async function headsAround({ db, tenant }: Store, { intent, sequence }: EventRow): Promise<VersionRow[]> {
  const rows = await db.all(
    [sequence - 1, sequence].flatMap((at) => selectRecordsAt(tenant, [{ key: intent, intent }], at)),
  );
  return rows.map((row) => ({ ...row, intent, neId: null, affected: null }));
}

/** D1 takes 2,000,000 bytes in one bound string. */
const MAX_NAMES_CHARACTERS = 600_000;

/** Of an intent that has too many versions to list: those that a domain sees. Undefined if its PEs alone are too many. */
async function versionsInDomain(store: Store, row: EventRow, audience: Audience): Promise<VersionRow[] | undefined> {
  const { db, tenant } = store;
  const page = eventAt(row.sequence);
  const head = locationOf(toPath(row.intent));
  const names = (await db.all(selectPesOfVersions(tenant, page))).map(({ name }) => name);
  // All that is in a network node lies on the PE that its path names.
  const written = (name: string) => (isService(head) ? name : homeOf(head.path).node);
  await audience.learnPes(store, names.map(written));
  const own = names.filter((name) => audience.owns(written(name)));
  return JSON.stringify(own).length > MAX_NAMES_CHARACTERS ? undefined : db.all(selectVersions(tenant, page, own));
}

/** The versions whose content decides whether the audience hears of the event. */
function decidingOf(row: EventRow, versions: VersionRow[], audience: Audience): VersionRow[] {
  const head = locationOf(toPath(row.intent));
  if (!(audience.wantsShortForm ? isService(head) : isSeenByContent(head))) return [];
  return versionsAround(row, versions).flatMap((side) => side.filter(({ key }) => key === row.intent));
}

type Read = [EventRow[], VersionRow[]];

/** What the audience hears of as many of the page's events as fit in memory, and of at least one. */
async function scopePage(
  store: Store,
  page: EventPage,
  audience: Audience,
  read?: Read,
): Promise<{ scopes: Map<EventRow, Scope | undefined>; isCut: boolean }> {
  const [all, first] = read ?? (await store.db.batch(selectEventPage(store.tenant, page)));
  const isTooMany = first.length >= MAX_VERSIONS;
  if (isTooMany && all.length > 1)
    return { ...(await scopePage(store, { ...page, limit: Math.ceil(all.length / 8) }, audience)), isCut: true };

  const versions =
    (isTooMany && all[0] && audience.isDomain && (await versionsInDomain(store, all[0], audience))) || first;
  const isListed = versions.length < MAX_VERSIONS;
  const known = !isListed && all[0] && audience.wantsShortForm ? await headsAround(store, all[0]) : versions;
  const byIntent = Map.groupBy(known, ({ intent }) => intent);
  const deciding = (row: EventRow): VersionRow[] => decidingOf(row, byIntent.get(row.intent) ?? [], audience);
  const rows = firstPage(all, deciding);
  await complete(store, rows.flatMap(deciding));
  if (audience.isDomain) await completeNeeds(store, rows);
  await audience.learnPes(store, elementsIn(rows, versions));
  const scopes = new Map<EventRow, Scope | undefined>();
  const fitting = firstPage(rows, (row) => {
    const own = byIntent.get(row.intent) ?? [];
    const scope = audience.wantsShortForm
      ? shortScopeOf(row, own, isListed, audience)
      : scopeOf(row, isListed ? own : undefined, audience);
    scopes.set(row, scope);
    return scope ? versionsIn(scope) : [];
  });
  return { scopes, isCut: fitting.length < all.length };
}

/** Whether the audience hears of an event of this commit after `row`. It looks a little way first, since most do at once. */
async function hearsMore(store: Store, audience: Audience, row: EventRow): Promise<boolean> {
  for (let [last, limit] = [row, 1]; last.following !== 0; limit = Math.min(limit * 10, 1000)) {
    const page = eventsAfter(last.sequence, Math.min(limit, last.following ?? limit));
    const { scopes } = await scopePage(store, page, audience);
    if (scopes.size === 0) return false;
    for (const [next, scope] of scopes) {
      if (next.commitId !== row.commitId) return false;
      if (scope) return true;
      last = next;
    }
  }
  return false;
}

async function markLast(store: Store, audience: Audience, events: BuiltEvent[]): Promise<void> {
  const lastOf = new Map(
    events.flatMap(({ row, event }) => (event ? [[row.commitId, event.data.commit] as const] : [])),
  );
  const end = events.at(-1)?.row;
  if (end && lastOf.has(end.commitId) && (await hearsMore(store, audience, end))) lastOf.delete(end.commitId);
  for (const commit of lastOf.values()) if (commit) commit.last = true;
}

/** Pruning does not wait for a partner, so it may have taken what the page was being built from. */
async function requireUnpruned({ db, tenant }: Store, first: EventRow | undefined): Promise<void> {
  if (first && (await db.first(selectPrunedPast(tenant, first.sequence - 1))))
    throw refusal(410, "invalid-value", "Those events have just been pruned. Start again from GET /v1/services.");
}

/** `read` is the result of `selectEventPage`. Builds as many of the page's events as fit in memory, and at least one. */
export async function buildEvents(
  store: Store,
  tenant: TenantFacts,
  page: EventPage,
  audience: Audience,
  read?: Read,
): Promise<{ events: BuiltEvent[]; isCut: boolean }> {
  const { scopes, isCut } = await scopePage(store, page, audience, read);
  const needed = [...scopes.values()].flatMap((scope) => (scope ? versionsIn(scope) : []));
  await complete(store, needed);
  await audience.open?.closedAmong?.(needed);
  const past = new Past(store, tenant, audience.open);
  const events: BuiltEvent[] = [];
  for (const [row, scope] of scopes) {
    if (past.isSpent) break;
    events.push({ row, event: scope && (await renderEvent(scope, audience, past)) });
  }
  if (!audience.readsHistory) await markLast(store, audience, events);
  if (audience.isPartner) await requireUnpruned(store, events[0]?.row);
  return { events, isCut: isCut || events.length < scopes.size };
}
