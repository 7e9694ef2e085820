// Which versions of an intent's records one event is about, for one audience.
import type { EventRow, VersionRow } from "../store/events.ts";
import { toPath } from "../store/keys.ts";
import { isService, locationOf, type RecordLocation } from "../store/layout.ts";
import type { Audience } from "./audience.ts";
import { comesAndGoes, hearsOfKeys, isAboutKeys, presenceOf } from "./presence.ts";

export const MAX_EVENT_BYTES = 256 * 1024;
/** Stored sizes only hint at the size of a body: sealed keys and assigned values take more room in a row. */
const MAX_SHOWN_BYTES = 2 * MAX_EVENT_BYTES;
const MAX_DIFFED_BYTES = 4_000_000;

export interface Scope {
  row: EventRow;
  head: RecordLocation;
  /** As this audience gets it. */
  type: string;
  /** The intent to show. Undefined if it is too large. */
  shown: VersionRow[] | undefined;
  /** The records that an update replaced, and what replaced them. Undefined if they are too large. */
  changed: [before: VersionRow[], after: VersionRow[]] | undefined;
  /** The keys of the records in view whose effective values another intent has changed. */
  affected: string[];
  leavesDomain: boolean;
}

export const storedBytesOf = (versions: VersionRow[]): number => versions.reduce((bytes, { size }) => bytes + size, 0);

/** The versions whose content is needed. */
export const versionsIn = ({ shown = [], changed = [[], []] }: Scope): VersionRow[] => [
  ...new Set([...shown, ...changed.flat()]),
];

function without(versions: VersionRow[], others: VersionRow[]): VersionRow[] {
  const excluded = new Set(others);
  return versions.filter((version) => !excluded.has(version));
}

/** An intent's records just before the event, and just after it. */
export const versionsAround = ({ sequence }: EventRow, versions: VersionRow[]): VersionRow[][] =>
  [sequence - 1, sequence].map((at) =>
    versions.filter((version) => version.sequence <= at && (version.until ?? Infinity) > at),
  );

/**
 * The scope of a service.* event. `versions` have the content of the service's own record, and unless `isListed`, no nodes.
 * A service that changes its customer goes from one partner as it was, and comes to the other as it is.
 */
export function shortScopeOf(
  row: EventRow,
  versions: VersionRow[],
  isListed: boolean,
  audience: Audience,
): Scope | undefined {
  const head = locationOf(toPath(row.intent));
  if (!isService(head)) return undefined;
  const sides = versionsAround(row, versions);
  const [was, is] = sides.map((side) => {
    const body = side.find(({ key }) => key === row.intent)?.body;
    return typeof body === "string" && audience.serves(JSON.parse(body)["customer-name"]);
  });
  const type = `service.${!was ? "created" : !is ? "deleted" : row.detail ? "status" : "updated"}`;
  if (!(was || is) || !audience.hears(type)) return undefined;
  const whole = sides[is ? 1 : 0] ?? [];
  const shown = isListed && storedBytesOf(whole) <= MAX_DIFFED_BYTES ? whole : undefined;
  return { row, head, type, shown, changed: undefined, affected: [], leavesDomain: false };
}

/**
 * Undefined if the audience does not hear of the event. Without `versions`, all that is known is that it happened.
 * The versions of an intent that is seen by its content come with that.
 */
export function scopeOf(row: EventRow, versions: VersionRow[] | undefined, audience: Audience): Scope | undefined {
  const head = locationOf(toPath(row.intent));
  if (isAboutKeys(row, head) && !hearsOfKeys(row, audience)) return undefined;
  const [old = [], current = []] = versionsAround(row, versions ?? []);
  const isWhole = versions !== undefined && comesAndGoes(head);
  const presence = isWhole ? presenceOf(row, head, [old[0], current[0]], audience) : undefined;
  const type = presence ? `${head.cut.kind}.${presence.action}` : row.type;
  if ((isWhole && !presence) || !audience.hears(type)) return undefined;
  const bare = { row, head, type, shown: undefined, changed: undefined, affected: [], leavesDomain: false };
  if (!versions) return bare;
  let [had, has] = isWhole ? [old, current] : [audience.slice(head, old), audience.slice(head, current)];
  if (had.length + has.length === 0) return undefined;
  const leavesDomain = presence?.leavesDomain ?? (has.length === 0 && current.length > 0);

  // A domain whose first node arrives, or whose last one leaves, sees the service itself stay.
  if (had.length === 0) had = old.filter(({ key }) => key === row.intent);
  if (has.length === 0) has = current.filter(({ key }) => key === row.intent);
  const [before, after] = [without(had, has), without(has, had)];
  const reached = new Set((JSON.parse(row.affected ?? "[]") as string[]).map((key) => row.intent + key));
  const affected = has.map(({ key }) => key).filter((key) => reached.has(key));
  if (!row.detail && !row.need && before.length + after.length + affected.length === 0) return undefined;

  const whole = type.endsWith(".deleted") ? had : has;
  const scope = { ...bare, affected, leavesDomain, shown: storedBytesOf(whole) <= MAX_SHOWN_BYTES ? whole : undefined };
  if (!type.endsWith(".updated")) return { ...scope, changed: [[], []] };
  return {
    ...scope,
    changed: storedBytesOf(before) + storedBytesOf(after) <= MAX_DIFFED_BYTES ? [before, after] : undefined,
  };
}
