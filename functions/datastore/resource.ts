// Reads a resource: at once if it fits one page, else page by page as of one sequence.
import type { Members } from "../../yang/engine/data.ts";
import { formatPath, isWholeList, isWithin, type Path } from "../../yang/engine/path.ts";
import { openerOf, type Session } from "../auth/session.ts";
import { refusal } from "../refusal.ts";
import { after, entriesOf, type KeyRange, only, subtree, toPath } from "../store/keys.ts";
import { assemble, type ConfigRecord, leadsToCut, locationsOn } from "../store/layout.ts";
import { type Budget, isSpent, PAGE, readPageAt, selectRanges } from "../store/records.ts";
import { byRank, type StoredRecord, toRecords } from "../store/stored-record.ts";
import { selectTenant } from "../store/tenants.ts";
import { withRecords } from "./record-reader.ts";
import { hasBackReferences, withBackReferences, withState } from "./state.ts";

/** A Worker has 30 s of CPU and 1,000 queries. Beyond this, a read could be cut short. */
const MAX_STREAMED_BYTES = 500_000_000;
const D1_ROW_BYTES = 2_000_000;

export interface TreePage {
  /** The datastore, holding this page's records and their ancestors. */
  tree: Members;
  /** The keys that the page accounts for. */
  window: KeyRange;
}

export interface Resource extends TreePage {
  configured: number;
  modifiedAt: number;
  /** State may have changed since the configuration last did. */
  hasNewerState: boolean;
  /** Set if there is more. */
  more?: AsyncGenerator<TreePage>;
}

export function rangeOf(path: Path): KeyRange | undefined {
  const last = path.at(-1);
  if (last && !leadsToCut(last.node)) return undefined;
  return isWholeList(last) ? entriesOf(formatPath(path)) : subtree(formatPath(path));
}

/** `listRange` narrows a list to some of its entries, which then come in key order. */
export async function readResource(
  session: Session,
  path: Path,
  includeState: boolean,
  listRange?: KeyRange,
): Promise<Resource> {
  const { db, tenant } = session.store;
  const open = openerOf(session);
  const range = listRange ?? rangeOf(path);
  const locations = locationsOn(path);
  const holder = locations.findLast(({ node }) => node.kind === "list");
  const above = locations
    .filter((location) => !range || location.path !== formatPath(path))
    .map((location) => only(location.path));
  const readFirst = (budget: Budget) =>
    db.batch([
      selectRanges(tenant, [...above, ...(range ? [range] : [])], budget),
      ...(range ? [selectTenant(tenant)] : []),
    ] as const);
  let budget = PAGE;
  let results = await readFirst(budget);
  // Large ancestors alone can spend the budget, before the resource is reached.
  if (
    isSpent(
      results[0].filter((row) => row.range < above.length),
      budget,
    )
  ) {
    budget = { ...PAGE, bytes: PAGE.bytes + above.length * D1_ROW_BYTES };
    results = await readFirst(budget);
  }
  const [rows, [current] = []] = results;
  const { sequence, bytes, ...datastore } = current ?? session.tenant;
  const found = await toRecords(rows, open);
  const row = found.find((record) => record.path === holder?.path)?.row;

  const present = async (page: StoredRecord[]): Promise<ConfigRecord[]> => {
    if (!includeState) return page;
    const stated = await withRecords(session, [], (reader) => page.map((record) => withState(reader, record)));
    return withBackReferences(session.store, stated);
  };
  const last = rows.at(-1);
  const resume = range && last && isSpent(rows, budget) ? after(last.key) : undefined;
  const records = await present(resume === undefined && !listRange ? found.toSorted(byRank) : found);
  const resource: Resource = {
    tree: assemble(records),
    window: [range?.[0] ?? "", resume ?? range?.[1] ?? ""],
    configured: (row ?? datastore).configured,
    modifiedAt: (row ?? datastore).modifiedAt,
    hasNewerState:
      includeState &&
      (row
        ? row.touched !== row.configured || found.some(hasBackReferences) || resume !== undefined
        : sequence !== datastore.configured),
  };
  if (!range || resume === undefined) return resource;
  if (!holder && !listRange && bytes > MAX_STREAMED_BYTES) {
    throw refusal(
      413,
      "too-big",
      `A tenant of more than ${MAX_STREAMED_BYTES / 1e6} MB cannot be read in one request. Read a list with ?limit=1000.`,
    );
  }

  const spineOf = (all: ConfigRecord[], key: string): ConfigRecord[] =>
    all.filter((record) => isWithin(toPath(key.trimEnd()), record.path));
  async function* more(spine: ConfigRecord[], rest: KeyRange | undefined): AsyncGenerator<TreePage> {
    while (rest) {
      const page = await readPageAt(session.store, rest, sequence);
      const all = [...spine, ...(await present(await toRecords(page.rows, open)))];
      yield { tree: assemble(all), window: [rest[0], page.rest?.[0] ?? rest[1]] };
      rest = page.rest;
      spine = spineOf(all, rest?.[0] ?? "");
    }
  }
  return { ...resource, more: more(spineOf(records, resume), [resume, range[1]]) };
}
