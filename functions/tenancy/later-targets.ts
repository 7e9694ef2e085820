// A circuit's parent, or a policy that another calls, may sort after it and so fall on a later page of an export.
// It then comes early as well, or the page could not be imported.
import { openerOf, type Session } from "../auth/session.ts";
import { toKey, toPath } from "../store/keys.ts";
import { type StoredRecord, toRecords } from "../store/stored-record.ts";
import { selectKeysAt, selectOutlinesAt } from "../store/transfer.ts";
import { prerequisitesOf, takesPlaceholder } from "./import-order.ts";
import { countFitting, loadOfPath, type Size } from "./page-size.ts";

/** A record without its content. Its values are not counted until that is read. */
export interface Outline extends Size {
  path: string;
  rank: number;
  holds: number;
  isPlaceholder: boolean;
  needs: string[];
}

/** Each costs two round trips. A circuit's ancestors always fit. */
const MAX_LEVELS = 20;

/** In the order of the paths, less those that have no record. */
export async function readOutlines(
  { store: { db, tenant } }: Session,
  sequence: number,
  paths: string[],
  placeholders = false,
): Promise<Outline[]> {
  const rows = await db.all(selectOutlinesAt(tenant, paths.map(toKey), sequence));
  const byPath = new Map(rows.map((row) => [toPath(row.key), row]));
  return paths.flatMap((path) => {
    const row = byPath.get(path);
    if (!row) return [];
    const isPlaceholder = placeholders && takesPlaceholder(path);
    const load = loadOfPath(path) + (isPlaceholder ? 2 * path.length : row.size + row.holds);
    return [{ path, rank: row.rank, holds: row.holds, isPlaceholder, needs: [], load, values: 0 }];
  });
}

/** By path. Placeholders have none. */
export async function readContents(
  session: Session,
  sequence: number,
  outlines: Outline[],
): Promise<Map<string, StoredRecord>> {
  const { db, tenant } = session.store;
  const keys = outlines.flatMap(({ path, isPlaceholder }) => (isPlaceholder ? [] : toKey(path)));
  const records = await toRecords(await db.all(selectKeysAt(tenant, keys, sequence)), openerOf(session));
  return new Map(records.map((record) => [record.path, record]));
}

/** Reads a page's worth at a time and keeps none of it, since together they may not fit in memory. */
async function learnNeeds(session: Session, sequence: number, outlines: Outline[]): Promise<void> {
  for (const left = [...outlines]; left.length > 0; ) {
    const some = left.splice(0, countFitting(left));
    const contents = await readContents(session, sequence, some);
    for (const outline of some) {
      const record = contents.get(outline.path);
      if (record) outline.needs = prerequisitesOf(record.path, record.config);
    }
  }
}

/**
 * What a page needs of the records that follow it, always in the same order. With `placeholders`, a chain of policies
 * or bearers ends at its first link. Undefined if their load passes `room`, or the chain is too long to follow.
 */
export async function laterTargets(
  session: Session,
  sequence: number,
  page: StoredRecord[],
  { placeholders, room }: { placeholders: boolean; room: number },
): Promise<Outline[] | undefined> {
  const last = page.at(-1);
  const within = page.filter(({ steps }) => steps[0]?.node === last?.steps[0]?.node);
  const seen = new Set<string>();
  const isDue = (path: string): boolean => toKey(path) > (last?.row.key ?? "") && seen.size < seen.add(path).size;
  const levels: Outline[][] = [];
  let due = within.flatMap(({ path, config }) => prerequisitesOf(path, config)).filter(isDue);
  for (let left = room; due.length > 0; ) {
    const level = await readOutlines(session, sequence, due, placeholders);
    for (const { load } of level) left -= load;
    if (left < 0 || levels.push(level) > MAX_LEVELS) return undefined;
    await learnNeeds(session, sequence, level);
    due = level.flatMap(({ needs }) => needs).filter(isDue);
  }
  return levels.flat();
}
