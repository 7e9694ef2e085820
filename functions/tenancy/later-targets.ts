// A circuit's parent, or a policy that another calls, may sort after it and so fall on a later page of an export.
// It then comes early as well, or the page could not be imported.
import { isWithin } from "../../yang/engine/path.ts";
import { openerOf, type Session } from "../auth/session.ts";
import { makeDraft } from "../commit/draft.ts";
import { EMPTY_LEDGER } from "../commit/ledger.ts";
import { unpackHolds } from "../store/holds.ts";
import { toKey, toPath } from "../store/keys.ts";
import { assemble, locationOf, locationsOn } from "../store/layout.ts";
import type { RecordRow } from "../store/records.ts";
import { type StoredRecord, toRecords } from "../store/stored-record.ts";
import { selectKeysAt } from "../store/transfer.ts";

type Read = (paths: string[]) => Promise<StoredRecord[]>;

const withAncestors = (path: string): string[] => locationsOn(locationOf(path).steps).map((location) => location.path);

/** A record that has changed since the export began has lost its list of references, so they are found anew. */
async function targetsOf(records: StoredRecord[], read: Read): Promise<string[]> {
  const holdsOf = ({ row }: StoredRecord): string | null | undefined => (row as Partial<RecordRow>).holds;
  const listed = records.flatMap((record) => unpackHolds(record.path, holdsOf(record)).references);
  const superseded = records.filter(({ row }) => !("holds" in row));
  const value = assemble(await read(superseded.flatMap(({ path }) => withAncestors(path))));
  const { edited } = makeDraft(EMPTY_LEDGER, [{ operation: "merge", path: [], value }]);
  return [...listed, ...[...edited.values()].flatMap(({ references }) => references)].map(({ target }) => target);
}

/** `next` is the key that the following page starts at. Other top-level containers come in the order of their references. */
export async function laterTargets(
  session: Session,
  sequence: number,
  page: StoredRecord[],
  next: string,
): Promise<StoredRecord[]> {
  const { db, tenant } = session.store;
  const read: Read = async (paths) =>
    toRecords(
      (await db.batch(selectKeysAt(tenant, [...new Set(paths)].map(toKey), sequence))).flat(),
      openerOf(session),
    );
  const container = toPath(next).split("/", 2).join("/");
  const found = new Map<string, StoredRecord>();
  const isDue = (path: string): boolean => isWithin(path, container) && toKey(path) >= next && !found.has(path);
  for (let records = page; records.length > 0; ) {
    const targets = await targetsOf(records, read);
    records = await read(targets.filter(isDue).flatMap(withAncestors).filter(isDue));
    for (const record of records) found.set(record.path, record);
  }
  return [...found.values()];
}
