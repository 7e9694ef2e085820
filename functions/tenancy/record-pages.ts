// The pages of an export that hold records. Each can be imported once those before it have been.
import type { ItemOf } from "../../schema/contracts/transfer.ts";
import { openerOf, type Session } from "../auth/session.ts";
import { positionOf, type WalkPosition, walkTenant } from "../events/snapshot.ts";
import { toKey } from "../store/keys.ts";
import type { StoredRecord } from "../store/stored-record.ts";
import { portableRank } from "../store/transfer.ts";
import { placeholderOf, prerequisitesFirst, prerequisitesOf } from "./import-order.ts";
import { laterTargets, type Outline, readContents, readOutlines } from "./later-targets.ts";
import { countFitting, MAX_LOAD, type Size, sizeOf } from "./page-size.ts";

type Entry = Size & { item: ItemOf<"record"> };

/** An outline that has no record among `contents` becomes a placeholder. */
function toEntries(outlines: Outline[], contents: Map<string, StoredRecord>, sequence: number): Entry[] {
  return outlines.map(({ path, rank: stored, holds }) => {
    const [record, rank] = [contents.get(path), portableRank(stored, sequence)];
    const item = record
      ? { type: "record" as const, path, rank, config: record.config }
      : placeholderOf({ path, rank });
    if (record && Object.keys(record.assigned).length > 0) Object.assign(item, { assigned: record.assigned });
    return { item, ...sizeOf(item, record && holds) };
  });
}

const itemsOf = (entries: Entry[]): ItemOf<"record">[] => entries.map(({ item }) => item);

const readEntries = async (session: Session, sequence: number, outlines: Outline[]): Promise<Entry[]> =>
  toEntries(outlines, await readContents(session, sequence, outlines), sequence);

/** The page with what it needs of later ones, whole if there is room. Undefined if even placeholders do not fit. */
async function withTargets(
  session: Session,
  sequence: number,
  records: StoredRecord[],
  own: Entry[],
): Promise<Entry[] | undefined> {
  const room = own.reduce((left, { load }) => left - load, MAX_LOAD);
  for (const placeholders of [false, true]) {
    const early = await laterTargets(session, sequence, records, { placeholders, room });
    const page = early && [...own, ...(await readEntries(session, sequence, early))];
    if (page && countFitting(page) === page.length) return page;
  }
  return undefined;
}

/** The next page of a record's targets, for when they are more than fits beside it. Empty once all have been sent. */
async function targetsAlone(session: Session, sequence: number, targets: Outline[], sent: number): Promise<Entry[]> {
  const left = prerequisitesFirst(
    targets,
    ({ needs }) => needs,
    (outline) => ({ ...outline, isPlaceholder: true }),
  ).slice(sent);
  const entries = await readEntries(session, sequence, left.slice(0, countFitting(left)));
  return entries.slice(0, countFitting(entries));
}

/** How many records in a row need nothing later than themselves but these targets. Siblings often share them. */
function countServed(records: StoredRecord[], targets: Outline[]): number {
  const sent = new Set(targets.map(({ path }) => path));
  const lacks = ({ path, config, row }: StoredRecord): boolean =>
    prerequisitesOf(path, config).some((target) => toKey(target) > row.key && !sent.has(target));
  const unserved = records.findIndex((record, index) => index > 0 && lacks(record));
  return unserved < 0 ? records.length : unserved;
}

/** A position's key may be followed by "#" and the number of that record's targets that have gone ahead of it. */
export async function recordPage(
  session: Session,
  sequence: number,
  [container, from]: WalkPosition,
  limit: number,
): Promise<{ items: ItemOf<"record">[]; next?: WalkPosition }> {
  const [key = "", number] = from.split("#");
  const sent = Number(number) || 0;
  const { records, next } = await walkTenant(session, sequence, [container, key], limit, openerOf(session));
  const [first] = records;
  if (!first) return { items: [], next };
  const contents = new Map(records.map((record) => [record.path, record]));
  const own = toEntries(await readOutlines(session, sequence, [...contents.keys()]), contents, sequence);
  const after = (count: number): WalkPosition | undefined => (records[count] ? positionOf(records[count]) : next);

  for (let count = sent ? 0 : countFitting(own); count > 0; count = Math.floor(count / 4)) {
    const page = await withTargets(session, sequence, records.slice(0, count), own.slice(0, count));
    if (page) return { items: itemsOf(page), next: after(count) };
  }
  const targets = (await laterTargets(session, sequence, [first], { placeholders: true, room: Infinity })) ?? [];
  const ahead = await targetsAlone(session, sequence, targets, sent);
  if (ahead.length > 0)
    return { items: itemsOf(ahead), next: [positionOf(first)[0], `${first.row.key}#${sent + ahead.length}`] };
  const count = Math.min(countFitting(own), countServed(records, targets));
  return { items: itemsOf(own.slice(0, count)), next: after(count) };
}
