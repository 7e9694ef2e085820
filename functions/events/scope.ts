// Which versions of an intent's records one event is about, for one audience. No content is needed to tell.
import type { EventRow, VersionRow } from "../store/events.ts";
import { toPath } from "../store/keys.ts";
import { locationOf, type RecordLocation } from "../store/layout.ts";
import type { Audience } from "./audience.ts";

export const MAX_BODY_BYTES = 256 * 1024;
/** Stored sizes only hint at the size of a body: sealed keys and assigned values take more room in a row. */
const MAX_SHOWN_BYTES = 2 * MAX_BODY_BYTES;
const MAX_DIFFED_BYTES = 4_000_000;

export interface Scope {
  row: EventRow;
  head: RecordLocation;
  /** The intent to show. Undefined if it is too large. */
  shown: VersionRow[] | undefined;
  /** The records that an update replaced, and what replaced them. Undefined if they are too large. */
  changed: [before: VersionRow[], after: VersionRow[]] | undefined;
}

export const sizeOf = (versions: VersionRow[]): number => versions.reduce((bytes, { size }) => bytes + size, 0);

/** The versions whose content is needed. */
export const versionsIn = ({ shown = [], changed = [[], []] }: Scope): VersionRow[] => [
  ...new Set([...shown, ...changed.flat()]),
];

function without(versions: VersionRow[], others: VersionRow[]): VersionRow[] {
  const excluded = new Set(others);
  return versions.filter((version) => !excluded.has(version));
}

/** Undefined if the audience does not hear of the event. Without `versions`, all that is known is that it happened. */
export function scopeOf(row: EventRow, versions: VersionRow[] | undefined, audience: Audience): Scope | undefined {
  if (!audience.hears(row.type)) return undefined;
  const head = locationOf(toPath(row.intent));
  if (!versions) return { row, head, shown: undefined, changed: undefined };
  const at = (sequence: number): VersionRow[] =>
    versions.filter((version) => version.sequence <= sequence && (version.until ?? Infinity) > sequence);
  const [old, current] = [at(row.sequence - 1), at(row.sequence)];
  let [had, has] = [audience.slice(head, old), audience.slice(head, current)];
  if (had.length + has.length === 0) return undefined;

  // A domain whose first node arrives, or whose last one leaves, sees the service itself stay.
  if (had.length === 0) had = old.filter(({ key }) => key === row.intent);
  if (has.length === 0) has = current.filter(({ key }) => key === row.intent);
  const [before, after] = [without(had, has), without(has, had)];
  const isStatus = row.detail !== null;
  if (!isStatus && before.length + after.length === 0) return undefined;

  const whole = row.type.endsWith(".deleted") ? had : has;
  const shown = sizeOf(whole) <= MAX_SHOWN_BYTES ? whole : undefined;
  if (!row.type.endsWith(".updated")) return { row, head, shown, changed: [[], []] };
  return {
    row,
    head,
    shown,
    changed: sizeOf(before) + sizeOf(after) <= MAX_DIFFED_BYTES ? [before, after] : undefined,
  };
}
