// What a report from a domain's token speaks for.
import { quote } from "../../yang/engine/data.ts";
import type { Session } from "../auth/session.ts";
import { mayUsePe, ownAmong, readUse } from "../elements/domain.ts";
import { pesNamed, writtenElementOf } from "../elements/names.ts";
import { distinct, memberNeIdsOf } from "../intents/models.ts";
import { notFound, Refusal, refusal } from "../refusal.ts";
import { isService, isVpnNode } from "../store/layout.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { type Narrowed, narrowToPe, readUsers } from "./reporting-pe.ts";

async function onOwnPes(session: Session, records: CurrentRecord[]): Promise<CurrentRecord[]> {
  const own = await ownAmong(session, distinct(records.map((record) => writtenElementOf(record) ?? undefined)));
  return records.filter((record) => own.has(writtenElementOf(record) as string));
}

/** Undefined if the segment is other domains' alone. One with no PE yet is anybody's, as a whole. */
async function ownShare(session: Session, segment: CurrentRecord): Promise<Narrowed | undefined> {
  const users = await readUsers(session, segment);
  const all = distinct([...memberNeIdsOf(segment.config), ...users]);
  if (all.length === 0) return { records: [segment] };
  const [own, peOf] = await Promise.all([ownAmong(session, all), pesNamed(session, all)]);
  if (own.size === 0) return undefined;
  const toElement = (neId: string) => ({ neId, names: peOf(neId).names });
  return { records: [segment], pes: { reporters: [...own].map(toElement), awaited: users.map(toElement) } };
}

/** A circuit's node-id need not be a name of the PE that uses it. But one that the inventory knows is that PE's to report on. */
async function isOwnIntent(session: Session, head: CurrentRecord): Promise<boolean> {
  const { key, element } = head.row;
  if ((await onOwnPes(session, [head])).length > 0) return true;
  if (element !== null && (await pesNamed(session, [element]))(element).isInInventory) return false;
  return (await readUse(session, [key])).get(key) ?? true;
}

async function ownPart(session: Session, head: CurrentRecord, nodes: CurrentRecord[]): Promise<Narrowed | undefined> {
  if (head.cut.name === "segment") return ownShare(session, head);
  if (!isService(head) && !isVpnNode(head)) return (await isOwnIntent(session, head)) ? { records: [head] } : undefined;
  const records = await onOwnPes(session, isService(head) ? nodes : [head]);
  return records.length > 0 ? { records } : undefined;
}

/** What is another domain's is refused as `path` would be if it did not exist. */
export async function narrowToDomain(
  session: Session,
  path: string,
  [head, ...nodes]: [CurrentRecord, ...CurrentRecord[]],
  element: string | undefined,
): Promise<Narrowed> {
  const own = await ownPart(session, head, nodes);
  if (!own) throw notFound(path, path);
  if (element === undefined) return own;
  if (!mayUsePe(session, (await pesNamed(session, [element]))(element)))
    throw refusal(404, "invalid-value", `element: the PE ${quote(element)} is not in this token's domain.`, path);
  return narrowToPe(session, head, isService(head) ? own.records : [], element);
}

/** A conflict names what holds the value, which may be another domain's. */
export function withoutHolders(session: Session, path: string, error: unknown): unknown {
  if (!session.elements || !(error instanceof Refusal) || !error.objections.some(({ rule }) => rule)) return error;
  const message = "esi: this ESI conflicts with another intent. The same report with an owner's token says which.";
  return refusal(error.status, "resource-denied", message, path);
}
