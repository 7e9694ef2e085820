// After a new encryption key is put first: seals all that is stored under the older ones anew.
import { decodeCursor, encodeCursor } from "../cursor.ts";
import type { Runtime } from "../runtime.ts";
import { replaceSealed, SEALED_COLUMNS, selectSealed } from "../store/sealed.ts";

const PAGE = 200;

/** One page. The old keys can go once `next` is null. */
export async function resealPage(
  runtime: Runtime,
  cursor: string | undefined,
): Promise<{ resealed: number; next: string | null }> {
  const { vault } = runtime;
  const [first, start] = decodeCursor(cursor, 0, 0);
  const targets = runtime.shards.flatMap((db) => SEALED_COLUMNS.map((column) => ({ db, column })));
  let resealed = 0;
  for (const [index, { db, column }] of targets.entries()) {
    if (index < first) continue;
    const rows = await db.all(selectSealed(column, index === first ? start : 0, await vault.prefix(), PAGE));
    await db.batch(
      await Promise.all(
        rows.map(async (row) =>
          replaceSealed(column, row, await vault.seal(row.tenant, await vault.open(row.tenant, row.sealed))),
        ),
      ),
    );
    resealed += rows.length;
    if (rows.length === PAGE) return { resealed, next: encodeCursor(index, rows.at(-1)?.id ?? 0) };
  }
  return { resealed, next: null };
}
