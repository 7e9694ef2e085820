// The past: events since a sequence, and an intent's revisions.
import type { List } from "../../schema/contracts/common.ts";
import type { Revision } from "../../schema/contracts/intents.ts";
import type { Event } from "../../schema/contracts/webhooks.ts";
import { openerOf, type Session } from "../auth/session.ts";
import { decodeCursor, encodeCursor } from "../cursor.ts";
import { invalid, notFound, refusal } from "../refusal.ts";
import { byRank, type Entry } from "../store/entries.ts";
import { eventsAfter, eventsOfIntent } from "../store/events.ts";
import { toKey } from "../store/keys.ts";
import type { Place } from "../store/layout.ts";
import type { TenantRow } from "../store/tenants.ts";
import { Audience } from "./audience.ts";
import { buildEvents } from "./events.ts";
import { rangeOfIntent, readAllAt, readRecords } from "./lookup.ts";

/** Refuses a sequence whose state can no longer, or not yet, be rebuilt. */
export function requireRetained({ pruned, sequence: latest }: TenantRow, sequence: number): void {
  if (sequence > latest) throw invalid(`There is no event ${sequence} yet. The latest is ${latest}.`);
  if (sequence < pruned)
    throw refusal(
      410,
      "invalid-value",
      `History up to the event ${pruned} has been pruned. Start again from GET /v1/snapshot.`,
    );
}

/** `sequence` in the answer is where to poll from next. It passes events that the filter leaves out. */
export async function listEvents(
  session: Session,
  audience: Audience,
  after: number,
  limit: number,
): Promise<List<Event> & { sequence: number }> {
  if (after < session.tenant.pruned) requireRetained(session.tenant, after);
  const { events } = await buildEvents(session.store, eventsAfter(after, limit), audience);
  const sequence = events.at(-1)?.row.sequence ?? after;
  return {
    items: events.flatMap(({ event }) => event ?? []),
    next: sequence < session.tenant.sequence ? encodeCursor(sequence) : null,
    sequence,
  };
}

/** Newest first. Key material is left out for every role. */
export async function listRevisions(
  session: Session,
  { path }: Place,
  limit: number,
  cursor: string | undefined,
): Promise<List<Revision>> {
  const [before] = decodeCursor(cursor, Number.MAX_SAFE_INTEGER);
  const { events, isCut } = await buildEvents(
    session.store,
    eventsOfIntent(toKey(path), before, limit + 1),
    new Audience({}, undefined),
  );
  if (events.length === 0 && !cursor && (await readRecords(session, [path])).size === 0) throw notFound(path, path);
  const items = events.slice(0, limit).map(({ row, event }): Revision => {
    const { changes = [], intent, truncated } = event?.data ?? {};
    const whole = { "edit-id": "1", target: path };
    const edits = row.type.endsWith(".updated")
      ? changes
      : row.type.endsWith(".deleted")
        ? [{ ...whole, operation: "delete" as const }]
        : [{ ...whole, operation: "create" as const, value: intent }];
    const isMissing = truncated && (edits.length === 0 || row.type.endsWith(".created"));
    return {
      sequence: row.sequence,
      type: row.type,
      timestamp: event?.timestamp ?? "",
      actor: { id: row.actorId, name: row.actor },
      changes: edits,
      ...(isMissing && { truncated }),
    };
  });
  return { items, next: isCut || events.length > limit ? encodeCursor(items.at(-1)?.sequence ?? 0) : null };
}

/** An intent's records as they were once the event had happened. Empty if it did not exist then. */
export async function readIntentAt(session: Session, intent: Place, sequence: number): Promise<Entry[]> {
  requireRetained(session.tenant, sequence);
  return (await readAllAt(session, rangeOfIntent(intent), sequence, openerOf(session)))
    .filter((entry) => entry.intent === intent.path)
    .sort(byRank);
}
