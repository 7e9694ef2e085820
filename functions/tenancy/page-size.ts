// How much goes on one page of an export, so that an import can take it in one request and one commit.
import type { TransferItem } from "../../schema/contracts/transfer.ts";
import { BODY_LIMITS, countValues, type JsonLimits } from "../../yang/engine/json-text.ts";
import { byteLength } from "../byte-length.ts";

/**
 * One record can pass the limits of an ordinary body by itself. Merges can fill its 1.5 MB with a million values.
 * Its vendor data can start 20 levels down and have 64 levels of XML, each of which is a list and an object in JSON.
 */
export const IMPORT_LIMITS: JsonLimits = { depth: 160, values: 1_050_000 };

export interface Size {
  /** About how many bytes an import sends to D1 for it. That is at least its JSON. */
  load: number;
  /** In its JSON. */
  values: number;
}

export const MAX_LOAD = 4_000_000;
const MAX_ITEMS = 5000;

/** Several statements name a record. */
export const loadOfPath = (path: string): number => 4 * path.length;

/** A reservation is looked for in its scope, and a prefix once for each length that could overlap it. */
function loadOfSearch(value: string, scope = ""): number {
  const searches = !value.includes("/") ? 1 : value.includes(":") ? 129 : 33;
  return searches * (120 + byteLength(JSON.stringify(scope)));
}

/** `holds` is the size of a record's claims and references, or of a PE's rows, where that is known. */
export function sizeOf(item: TransferItem, holds = 0): Size {
  const text = JSON.stringify(item);
  let load = byteLength(text) + holds;
  if (item.type === "record") load += loadOfPath(item.path);
  if (item.type === "allocation") load += loadOfSearch(String(item.value), item.scope);
  // Each value is written, and so are the ends of the runs beside it.
  if (item.type === "teardown") load *= 8;
  return { load, values: countValues(text) + 1 };
}

/** How many of these fit a page. The first always does. */
export function countFitting(sizes: Iterable<Size>, maxLoad = MAX_LOAD): number {
  let [count, load, values] = [0, 0, 10];
  for (const size of sizes) {
    load += size.load;
    values += size.values;
    if (count > 0 && (load > maxLoad || values > BODY_LIMITS.values || count === MAX_ITEMS)) break;
    count++;
  }
  return count;
}

/** The first items that fit a page. */
export function firstPage<Item extends TransferItem>(items: Item[], maxLoad = MAX_LOAD): Item[] {
  const sizes = items.values().map((item) => sizeOf(item));
  return items.slice(0, countFitting(sizes, maxLoad));
}

export function* cutIntoPages<Item extends TransferItem>(items: Item[], maxLoad = MAX_LOAD): Generator<Item[]> {
  for (let left = items; left.length > 0; ) {
    const page = firstPage(left, maxLoad);
    yield page;
    left = left.slice(page.length);
  }
}
