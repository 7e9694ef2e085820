// The past: events since a sequence, and an intent's revisions.
import type { List, PatchEdit } from "../../schema/contracts/common.ts";
import type { Revision } from "../../schema/contracts/intents.ts";
import type { Event } from "../../schema/contracts/webhooks.ts";
import { openerOf, type Session } from "../auth/session.ts";
import { decodeCursor, encodeCursor } from "../cursor.ts";
import { rangeOfIntent, readAllAt, readRecords } from "../datastore/lookup.ts";
import { invalid, notFound, refusal } from "../refusal.ts";
import { eventsAfter, eventsOfIntent } from "../store/events.ts";
import { toKey } from "../store/keys.ts";
import type { RecordLocation } from "../store/layout.ts";
import { byRank, type StoredRecord } from "../store/stored-record.ts";
import { toTimestamp } from "../time.ts";
import { Audience } from "./audience.ts";
import { buildEvents } from "./pages.ts";

/** Refuses a sequence whose state can no longer, or not yet, be rebuilt. */
export function requireRetained({ tenant, customer }: Session, sequence: number): void {
  const { pruned, sequence: latest } = tenant;
  if (sequence > latest) throw invalid(`There is no event ${sequence} yet. The latest is ${latest}.`);
  if (sequence < pruned)
    throw refusal(
      410,
      "invalid-value",
      `History up to the event ${pruned} has been pruned. Start again from GET /v1/${customer === undefined ? "snapshot" : "services"}.`,
    );
}

/** How far one request looks for an event that passes its filter. */
const SEARCH = { pages: 20, events: 200 };

/** `sequence` in the answer is where to poll from next. It passes events that the filter leaves out. */
export async function listEvents(
  session: Session,
  audience: Audience,
  after: number,
  limit: number,
): Promise<List<Event> & { sequence: number }> {
  if (after < session.tenant.pruned) requireRetained(session, after);
  const items: Event[] = [];
  // A position beyond the end, as after a move to a new tenant, would otherwise hide the events up to it.
  let sequence = Math.min(after, session.tenant.sequence);
  for (let page = 0; page < SEARCH.pages && items.length === 0 && sequence < session.tenant.sequence; page++) {
    const count = page === 0 ? limit : Math.max(limit, SEARCH.events);
    const { events } = await buildEvents(session.store, session.tenant, eventsAfter(sequence, count), audience);
    for (const { row, event } of events) {
      if (items.length === limit) break;
      if (event) items.push(event);
      sequence = row.sequence;
    }
  }
  return { items, next: sequence < session.tenant.sequence ? encodeCursor(sequence) : null, sequence };
}

/** An event lists no edits for an intent that is created or deleted, but a diff must. */
function diffOf(type: string, { path, intent, changes, truncated }: Event["data"]): PatchEdit[] | undefined {
  const whole = { "edit-id": "1", target: path };
  if (type.endsWith(".deleted")) return [{ ...whole, operation: "delete" }];
  if (type.endsWith(".created")) return intent && [{ ...whole, operation: "create", value: intent }];
  return truncated && changes.length === 0 ? undefined : changes;
}

/** Newest first. Key material is left out for every role. */
export async function listRevisions(
  session: Session,
  { path }: RecordLocation,
  limit: number,
  cursor: string | undefined,
): Promise<List<Revision>> {
  const [before] = decodeCursor(cursor, Number.MAX_SAFE_INTEGER);
  const { events, isCut } = await buildEvents(
    session.store,
    session.tenant,
    eventsOfIntent(toKey(path), before, limit + 1),
    Object.assign(new Audience({}, undefined), { readsHistory: true }),
  );
  if (events.length === 0 && !cursor && (await readRecords(session, [path])).size === 0) throw notFound(path, path);
  const items = events.slice(0, limit).map(({ row, event }): Revision => {
    const changes = event && diffOf(row.type, event.data);
    return {
      sequence: row.sequence,
      type: row.type,
      timestamp: toTimestamp(row.at),
      actor: { id: row.actorId, name: row.actor },
      ...(row.cause && { cause: row.cause }),
      ...(changes ? { changes } : { changes: [], truncated: true }),
    };
  });
  return { items, next: isCut || events.length > limit ? encodeCursor(items.at(-1)?.sequence ?? 0) : null };
}

/** An intent's records as they were once the event had happened. Empty if it did not exist then. */
export async function readIntentAt(
  session: Session,
  intent: RecordLocation,
  sequence: number,
): Promise<StoredRecord[]> {
  requireRetained(session, sequence);
  return (await readAllAt(session, rangeOfIntent(intent), sequence, openerOf(session)))
    .filter((record) => record.intent === intent.path)
    .sort(byRank);
}
