// Opaque cursors. One only ever moves a read within the caller's own tenant, so it needs no signature.
import type { List } from "../schema/contracts/common.ts";
import { invalid } from "./refusal.ts";

type Position = readonly (string | number)[];

export const encodeCursor = (...position: Position): string =>
  new TextEncoder().encode(JSON.stringify(position)).toBase64({ alphabet: "base64url", omitPadding: true });

/** `start` is the position before the first page, and shows the shape that a cursor must have. */
export function decodeCursor<Start extends Position>(
  cursor: string | undefined,
  ...start: Start
): { [Index in keyof Start]: Start[Index] extends string ? string : number } {
  if (cursor === undefined) return start as never;
  try {
    const position: unknown[] = JSON.parse(
      new TextDecoder().decode(Uint8Array.fromBase64(cursor, { alphabet: "base64url" })),
    );
    const fits = (part: unknown, index: number): boolean =>
      typeof start[index] === "string" ? typeof part === "string" : Number.isSafeInteger(part);
    if (position.length === start.length && position.every(fits)) return position as never;
  } catch {
    // Refused below.
  }
  throw invalid("The cursor is not one that this list gave out. Start again without it.");
}

/** `rows` were read with one more than `limit`, to tell whether a page follows. */
export function toList<Row, Item>(
  rows: Row[],
  limit: number,
  position: (row: Row) => Position,
  show: (row: Row) => Item,
): List<Item> {
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  return { items: rows.slice(0, limit).map(show), next: last === undefined ? null : encodeCursor(...position(last)) };
}
