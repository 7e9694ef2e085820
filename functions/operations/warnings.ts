// Stored intents' warnings. They are worked out when asked for, so none is ever out of date.
import type { List } from "../../schema/contracts/common.ts";
import type { Session } from "../auth/session.ts";
import { TooWide } from "../commit/limits.ts";
import { inParts, reviewPage } from "../commit/recheck/review-pages.ts";
import { standingWarnings } from "../commit/warnings/standing.ts";
import { decodeCursor, encodeCursor } from "../cursor.ts";
import { rangeOfIntent } from "../datastore/lookup.ts";
import { notFound, type Warning } from "../refusal.ts";
import { TooLarge } from "../store/errors.ts";
import { type KeyRange, subtree, toKey } from "../store/keys.ts";
import { isService, locationOf, type RecordLocation } from "../store/layout.ts";
import { selectMissing } from "../store/records.ts";

/** One request reviews at most this many pages of records, and then gives a cursor even if it has found nothing. */
const PAGES_IN_A_REQUEST = 20;
const TRIPS_IN_A_REQUEST = 500;

const tooWide = (path: string): Warning[] => [
  { rule: "checks-skipped", path, message: "This depends on more than one review can read." },
];

/** The warnings of the next records from a key on, and the key that follows those. */
async function warningsFrom(session: Session, [from, end]: KeyRange): Promise<{ warnings: Warning[]; next: string }> {
  const page = await reviewPage(session, from);
  const paths = page.paths.filter((path) => toKey(path) < end);
  if (paths.length === 0) return { warnings: [], next: end };
  const isTooWide = (error: unknown): boolean => error instanceof TooWide || error instanceof TooLarge;
  const parts = await Array.fromAsync(inParts(paths, (some) => standingWarnings(session, some), isTooWide, tooWide));
  const found = parts.flatMap(({ result }) => result);

  // A service that has been read whole is done with, wherever the page ends.
  const last = locationOf(locationOf(paths.at(-1) as string).intent);
  const isWhole = isService(last) && !found.some(({ rule, path }) => rule === "checks-skipped" && path === last.path);
  const next = page.next === undefined || page.next >= end ? end : isWhole ? subtree(last.path)[1] : page.next;
  const isOwn = ({ path }: Warning): boolean => {
    const key = toKey(locationOf(path).path);
    return key >= from && key < next;
  };
  const distinct = new Map(found.filter(isOwn).map((warning) => [JSON.stringify(warning), warning]));
  return { warnings: [...distinct.values()], next };
}

async function listIn(
  session: Session,
  [start, end]: KeyRange,
  isWanted: (warning: Warning) => boolean,
  limit: number,
  cursor: string | undefined,
): Promise<List<Warning>> {
  let [passed, from] = decodeCursor(cursor, 0, start);
  const items: Warning[] = [];
  for (let pages = 0; from < end; pages++) {
    if (items.length === limit || pages === PAGES_IN_A_REQUEST || session.runtime.meter.trips > TRIPS_IN_A_REQUEST)
      return { items, next: encodeCursor(0, from) };
    const { warnings, next } = await warningsFrom(session, [from < start ? start : from, end]);
    const rest = warnings.filter(isWanted).slice(passed);
    const room = limit - items.length;
    items.push(...rest.slice(0, room));
    if (rest.length > room) return { items, next: encodeCursor(passed + room, from) };
    [passed, from] = [0, next];
  }
  return { items, next: null };
}

export const listWarnings = (
  session: Session,
  rule: string | undefined,
  limit: number,
  cursor: string | undefined,
): Promise<List<Warning>> =>
  listIn(session, subtree(""), (warning) => rule === undefined || warning.rule === rule, limit, cursor);

export async function warningsOf(
  session: Session,
  intent: RecordLocation,
  limit: number,
  cursor: string | undefined,
): Promise<List<Warning>> {
  const { db, tenant } = session.store;
  if ((await db.all(selectMissing(tenant, [toKey(intent.path)]))).length > 0) throw notFound(intent.path, intent.path);
  return listIn(session, rangeOfIntent(intent), ({ path }) => locationOf(path).intent === intent.path, limit, cursor);
}
