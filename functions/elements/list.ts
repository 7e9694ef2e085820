// Which PEs a tenant has.
import type { List } from "../../schema/contracts/common.ts";
import { quote } from "../../yang/engine/data.ts";
import { scoped } from "../allocation/spaces.ts";
import type { Session } from "../auth/session.ts";
import { decodeCursor, toList } from "../cursor.ts";
import { distinct } from "../intents/models.ts";
import { notFound } from "../refusal.ts";
import { selectDistinct } from "../store/claims.ts";
import { selectKnownElement } from "../store/intents.ts";
import { selectElements } from "../store/records.ts";

/** Revisions have no index by PE, so this many events bound the search for one that has been emptied. */
const REMEMBERED_EVENTS = 10_000;

/**
 * A PE that has just lost its last service is known, and must carry nothing. A mistyped ne-id is not, or a controller
 * would take it as an order to remove everything.
 */
export async function requireElement(session: Session, neId: string): Promise<void> {
  const { db, tenant } = session.store;
  const since = session.tenant.sequence - REMEMBERED_EVENTS;
  if (!(await db.first(selectKnownElement(tenant, neId, scoped("segments-of", neId), since))))
    throw notFound(`An element ${quote(neId)}`);
}

/** SQLite orders text by its bytes, and JavaScript does not. */
const bytesOf = (text: string): string => new TextEncoder().encode(text).toHex();

/** The PEs that a VPN node, a network node or a segment's member names. */
export async function listElements(
  { store: { db, tenant } }: Session,
  limit: number,
  cursor: string | undefined,
): Promise<List<{ "ne-id": string }>> {
  const [above] = decodeCursor(cursor, "");
  const [nodes, members] = await db.batch([
    selectElements(tenant, above, limit + 1),
    selectDistinct(tenant, "segment-elements", bytesOf(above), limit + 1),
  ]);
  const names = distinct([...nodes.map(({ element }) => element), ...members.map(({ value }) => value)]);
  return toList(
    names.sort((a, b) => (bytesOf(a) < bytesOf(b) ? -1 : 1)),
    limit,
    (name) => [name],
    (name) => ({ "ne-id": name }),
  );
}
