// A commit's events as rows, and the marks that they leave on records which do not change.
import type { ClaimChanges } from "../../allocation/claims.ts";
import { spaceOfNeeds } from "../../intents/dependencies.ts";
import { type Author, historyRowBytes, insertEvents, markAffected, stampRecords } from "../../store/commits.ts";
import type { Statement } from "../../store/database.ts";
import { toKey } from "../../store/keys.ts";
import { formatNeeded, noteNeededAfter } from "../../store/needs.ts";
import type { PlannedEvent } from "../announce/plan-events.ts";

const affectedOf = ({ head, affected }: PlannedEvent): string | null =>
  affected.length > 0 ? JSON.stringify(affected.map((path) => toKey(path.slice(head.path.length)))) : null;

/** The event's row, and the revisions that it makes. */
export const historyBytesOf = (event: PlannedEvent): number =>
  event.changes.reduce(
    (bytes, { before }) => bytes + (before ? before.row.size + historyRowBytes(before.path) : 0),
    historyRowBytes(event.head.path) +
      (event.cause?.length ?? 0) +
      (affectedOf(event)?.length ?? 0) +
      (event.users?.join().length ?? 0),
  );

export function eventStatements(
  tenant: string,
  author: Author,
  events: PlannedEvent[],
  { added, dropped }: ClaimChanges,
): { beforeClaims: Statement[]; afterClaims: Statement[] } {
  const backOf = (index: number): number => events.length - 1 - index;
  const rows = events.map((event, index) => ({
    back: backOf(index),
    type: `${event.head.cut.kind}.${event.action}`,
    intent: toKey(event.head.path),
    compound: event.head.cut.compound ?? false,
    size: historyBytesOf(event),
    cause: event.cause ?? null,
    affected: affectedOf(event),
    need: event.need ?? null,
    neededAfter: event.users ? formatNeeded(event.users) : null,
    space: spaceOfNeeds(event.head) ?? null,
  }));
  const needed = rows.flatMap(({ back, space }) => (space === null ? [] : { back, space }));
  const reclaimed = new Set(needed.length > 0 ? [...added, ...dropped].map(({ space }) => space) : []);
  const affected = events.flatMap((event, index) =>
    event.affected.map((path) => ({ key: toKey(path), back: backOf(index) })),
  );
  const heads = rows.filter(({ cause }) => cause).map(({ intent, back }) => ({ key: intent, configured: false, back }));
  return {
    beforeClaims: [
      ...insertEvents(tenant, author, rows),
      ...markAffected(tenant, affected),
      ...stampRecords(tenant, author.at, heads),
    ],
    afterClaims: noteNeededAfter(
      tenant,
      needed.filter(({ space }) => reclaimed.has(space)),
    ),
  };
}
