// After a new encryption key is put first: seals all that is stored under the older ones anew.
import { decodeCursor, encodeCursor } from "../cursor.ts";
import type { Runtime } from "../runtime.ts";
import type { Database } from "../store/database.ts";
import { replaceSealed, SEALED_COLUMNS, type SealedColumn, selectLastRow, selectSealed } from "../store/sealed.ts";

/** One step looks at this many rows and returns this much, so that it never holds a large database up. */
const STEP = { window: 100_000, rows: 200, bytes: 4_000_000 };
const TRIPS_IN_A_PAGE = 20;

/** Returns the row id to go on above, unless the column is done. */
async function resealStep(
  { vault }: Runtime,
  db: Database,
  column: SealedColumn,
  above: number,
): Promise<{ count: number; rest: number | undefined }> {
  const [rows, [last]] = await db.batch([
    selectSealed(column, above, await vault.prefix(), STEP),
    selectLastRow(column),
  ]);
  const replacements = rows.map(async (row) => ({
    ...row,
    resealed: await vault.seal(row.tenant, await vault.open(row.tenant, row.sealed)),
  }));
  await db.batch(replaceSealed(column, await Promise.all(replacements)));
  const reached = rows.at(-1)?.id ?? above + STEP.window;
  return { count: rows.length, rest: reached < (last?.id ?? 0) ? reached : undefined };
}

/** One page. The old keys can go once `next` is null. */
export async function resealPage(
  runtime: Runtime,
  cursor: string | undefined,
): Promise<{ resealed: number; next: string | null }> {
  const targets = runtime.shards.flatMap((db) => SEALED_COLUMNS.map((column) => ({ db, column })));
  let [index, above] = decodeCursor(cursor, 0, 0);
  let resealed = 0;
  for (let target = targets[index]; target; target = targets[index]) {
    if (runtime.meter.trips >= TRIPS_IN_A_PAGE) return { resealed, next: encodeCursor(index, above) };
    const { count, rest } = await resealStep(runtime, target.db, target.column, above);
    resealed += count;
    [index, above] = rest === undefined ? [index + 1, 0] : [index, rest];
  }
  return { resealed, next: null };
}
