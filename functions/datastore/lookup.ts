// Reading records by path, and following references between them.
import { openerOf, type Session } from "../auth/session.ts";
import type { Store } from "../store/database.ts";
import { after, type KeyRange, only, subtree, toKey, toPath } from "../store/keys.ts";
import type { CutName, RecordLocation } from "../store/layout.ts";
import { isSpent, PAGE, type RecordRow, readPageAt, readRanges, selectOnElement } from "../store/records.ts";
import { selectReferrers } from "../store/references.ts";
import { type CurrentRecord, type Opener, type StoredRecord, toRecords } from "../store/stored-record.ts";

export async function readAll(session: Session, ranges: KeyRange[], withHolds = false): Promise<CurrentRecord[]> {
  const pages: CurrentRecord[][] = [];
  for await (const rows of readRanges(session.store, ranges, withHolds))
    pages.push(await toRecords(rows, openerOf(session)));
  return pages.flat();
}

export const readRecords = async (session: Session, paths: Iterable<string>): Promise<Map<string, CurrentRecord>> =>
  new Map((await readAll(session, [...new Set(paths)].map(only))).map((record) => [record.path, record]));

/** Where an intent's records are. Other intents may lie in between. */
export const rangeOfIntent = ({ path, cut }: RecordLocation): KeyRange => (cut.compound ? subtree(path) : only(path));

/** A range as it was at a sequence. */
export async function readAllAt(
  session: Session,
  range: KeyRange,
  sequence: number,
  open: Opener | undefined,
): Promise<StoredRecord[]> {
  const pages: StoredRecord[][] = [];
  for (let rest: KeyRange | undefined = range; rest; ) {
    const page = await readPageAt(session.store, rest, sequence);
    pages.push(await toRecords(page.rows, open));
    rest = page.rest;
  }
  return pages.flat();
}

/** The records for one PE within a range, page by page. */
export async function* readOnElement(
  session: Session,
  spellings: string[],
  [from, to]: KeyRange,
): AsyncGenerator<CurrentRecord[]> {
  for (let start: string | undefined = from; start !== undefined; ) {
    const rows: RecordRow[] = await session.store.db.all(
      selectOnElement(session.tenant.id, spellings, [start, to], PAGE),
    );
    yield await toRecords(rows, openerOf(session));
    start = isSpent(rows, PAGE) ? after(rows.at(-1)?.key ?? "") : undefined;
  }
}

export async function referrersOf(
  { db, tenant }: Store,
  targets: string[],
  cuts: CutName[],
): Promise<{ source: string; target: string; cut: string }[]> {
  const wanted = targets.flatMap((target) => cuts.map((cut) => ({ target: toKey(target), cut })));
  return (await db.all(selectReferrers(tenant, wanted, -1))).map(({ source, target, cut }) => ({
    source: toPath(source),
    target: toPath(target),
    cut,
  }));
}
