// A circuit's parent, or a policy that another calls, may sort after it and so fall on a later page of an export.
// It then comes early as well, or the page could not be imported.
import { isWithin } from "../../yang/engine/path.ts";
import { openerOf, type Session } from "../auth/session.ts";
import { makeDraft } from "../commit/draft.ts";
import { EMPTY_LEDGER } from "../commit/ledger.ts";
import { type Entry, toEntries } from "../store/entries.ts";
import { unpackHolds } from "../store/holds.ts";
import { toKey, toPath } from "../store/keys.ts";
import { assemble, placeOf, placesOn } from "../store/layout.ts";
import type { RecordRow } from "../store/records.ts";
import { selectKeysAt } from "../store/transfer.ts";

type Read = (paths: string[]) => Promise<Entry[]>;

const withAncestors = (path: string): string[] => placesOn(placeOf(path).steps).map((place) => place.path);

/** A record that has changed since the export began has lost its list of references, so they are found anew. */
async function targetsOf(entries: Entry[], read: Read): Promise<string[]> {
  const holdsOf = ({ row }: Entry): string | null | undefined => (row as Partial<RecordRow>).holds;
  const listed = entries.flatMap((entry) => unpackHolds(entry.path, holdsOf(entry)).references);
  const superseded = entries.filter(({ row }) => !("holds" in row));
  const value = assemble(await read(superseded.flatMap(({ path }) => withAncestors(path))));
  const { edited } = makeDraft(EMPTY_LEDGER, [{ operation: "merge", path: [], value }]);
  return [...listed, ...[...edited.values()].flatMap(({ references }) => references)].map(({ target }) => target);
}

/** `next` is the key that the following page starts at. Other top-level containers come in the order of their references. */
export async function laterTargets(session: Session, sequence: number, page: Entry[], next: string): Promise<Entry[]> {
  const { db, tenant } = session.store;
  const read: Read = async (paths) =>
    toEntries(
      (await db.batch(selectKeysAt(tenant, [...new Set(paths)].map(toKey), sequence))).flat(),
      openerOf(session),
    );
  const container = toPath(next).split("/", 2).join("/");
  const found = new Map<string, Entry>();
  const isDue = (path: string): boolean => isWithin(path, container) && toKey(path) >= next && !found.has(path);
  for (let entries = page; entries.length > 0; ) {
    const targets = await targetsOf(entries, read);
    entries = await read(targets.filter(isDue).flatMap(withAncestors).filter(isDue));
    for (const entry of entries) found.set(entry.path, entry);
  }
  return [...found.values()];
}
