// The end or the failure of a removal can change a service's `sync`, which those who follow status events must hear.
import { noteAdvance, type Session } from "../auth/session.ts";
import { newId } from "../ids.ts";
import { selectAnnounced, selectUnannounced } from "../store/announced-sync.ts";
import { advanceTenant, type EventWrite, historyRowBytes } from "../store/commits.ts";
import { forbidAll } from "../store/database.ts";
import { toPath } from "../store/keys.ts";
import { locationOf } from "../store/layout.ts";
import { retrying } from "../store/retry.ts";
import { insertStatusEvent } from "../store/status.ts";
import type { Affected } from "../store/teardowns.ts";

const AT_ONCE = 200;
/** An endpoint that is deleted can end more removals than one request can tell of. */
const MAX_ANNOUNCED = 10_000;

async function announce(session: Session, intents: string[]): Promise<void> {
  const { db, tenant } = session.store;
  const keys = (await db.all(selectUnannounced(tenant, intents))).map(({ key }) => key);
  if (keys.length === 0) return;
  const author = { at: Date.now(), actor: session.actor, actorId: session.actorId, commitId: newId("com") };
  const events = keys.map((key, index): EventWrite => {
    const { cut } = locationOf(toPath(key));
    const [back, compound] = [keys.length - 1 - index, cut.compound ?? false];
    return { back, type: `${cut.kind}.status`, intent: key, compound, size: historyRowBytes(key) };
  });
  // There is at most one of these for each change or report, so a full history does not refuse them.
  const history = { by: events.reduce((bytes, { size }) => bytes + size, 0), quota: Number.MAX_SAFE_INTEGER };
  const { advance } = await db.batch({
    stale: forbidAll("stale", selectAnnounced(tenant, keys)),
    advance: advanceTenant(tenant, { events: events.length, configured: false, at: author.at, history }),
    events: events.map((event) => insertStatusEvent(tenant, author, event, { marks: [] })),
  });
  noteAdvance(session, advance);
}

/** Gives a status event to each of these intents whose `sync` is no longer what its last event said. */
export async function announceSync(session: Session, affected: Affected[]): Promise<void> {
  const intents = [...new Set(affected.filter(({ isReported }) => isReported).map(({ intent }) => intent))];
  for (let start = 0; start < Math.min(intents.length, MAX_ANNOUNCED); start += AT_ONCE)
    await retrying(() => announce(session, intents.slice(start, start + AT_ONCE)));
}
