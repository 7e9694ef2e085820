// Reading the PEs of the inventory as they were written.
import type { PeEntry } from "../../schema/contracts/inventory.ts";
import { quote } from "../../yang/engine/data.ts";
import { plainName } from "../pe-names.ts";
import { notFound } from "../refusal.ts";
import type { Store } from "../store/database.ts";
import { listPeEntries, selectPeEntry } from "../store/inventory.ts";

const PAGE_BYTES = 3_000_000;

/** By any of its names. */
export async function requirePe({ db, tenant }: Store, name: string): Promise<PeEntry> {
  const row = await db.first(selectPeEntry(tenant, plainName(name)));
  if (!row) throw notFound(`The PE ${quote(name)}`);
  return JSON.parse(row.body);
}

export interface PePage {
  /** With the plain name that orders them, and the size of their rows. */
  pes: { name: string; size: number; entry: PeEntry }[];
  isLast: boolean;
}

/** Large PEs make a page shorter than `limit`. */
export async function readPePage({ db, tenant }: Store, above: string, limit: number): Promise<PePage> {
  const rows = await db.all(listPeEntries(tenant, above, limit + 1, PAGE_BYTES));
  const pes = rows
    .slice(0, limit)
    .flatMap(({ name, size, body }) => (body ? [{ name, size, entry: JSON.parse(body) }] : []));
  return { pes, isLast: pes.length === rows.length };
}
