// The PEs that a domain's token may ask about, and what they use.
import { quote } from "../../yang/engine/data.ts";
import { openerOf, type Session } from "../auth/session.ts";
import type { Pe } from "../pe-names.ts";
import { notFound } from "../refusal.ts";
import { toPath } from "../store/keys.ts";
import { isService, locationOf } from "../store/layout.ts";
import type { Opener } from "../store/stored-record.ts";
import { selectUsingPes } from "../store/using-pes.ts";
import { pesNamed } from "./names.ts";
import { namesPe } from "./patterns.ts";

/** Only plain spellings count, or a caller could spell another PE's address so that a wildcard fits it. */
export const mayUsePe = ({ elements }: Session, { names }: Pick<Pe, "names">): boolean =>
  elements?.some((pattern) => namesPe(pattern, names)) ?? true;

/** Another domain's PE answers as one that does not exist. */
export async function requireOwnPe(session: Session, neId: string): Promise<void> {
  if (session.elements && !mayUsePe(session, (await pesNamed(session, [neId]))(neId)))
    throw notFound(`An element ${quote(neId)}`);
}

/** Which of these PEs are the domain's. They are named as stored records write them, which a wildcard may fit too. */
export async function ownAmong(session: Session, written: string[]): Promise<Set<string>> {
  const peOf = await pesNamed(session, written);
  return new Set(written.filter((name) => mayUsePe(session, { names: [name, ...peOf(name).names] })));
}

/** For each of these keys, whether the domain uses its record. One that no PE uses has no entry. */
export async function readUse(session: Session, keys: string[]): Promise<Map<string, boolean>> {
  const { db, tenant } = session.store;
  const users = await db.all(selectUsingPes(tenant, keys));
  const own = await ownAmong(session, [...new Set(users.map(({ element }) => element))]);
  const use = new Map<string, boolean>();
  for (const { target, element } of users) use.set(target, use.get(target) || own.has(element));
  return use;
}

/** What is on no PE is in every domain's slice, but a domain's token gets its keys only while its PEs use it. */
export function sliceOpenerOf(session: Session): Opener | undefined {
  const open = openerOf(session);
  if (!open || !session.elements) return open;
  const isUsed = new Map<string, boolean>();
  const closedAmong: Opener["closedAmong"] = async (rows) => {
    const shared = rows.filter(({ key, element }) => element === null && !isService(locationOf(toPath(key))));
    const unknown = [
      ...new Set(shared.filter(({ key, secrets }) => secrets && !isUsed.has(key)).map(({ key }) => key)),
    ];
    const use = await readUse(session, unknown);
    for (const key of unknown) isUsed.set(key, use.get(key) ?? false);
    return new Set(shared.map(({ key }) => key).filter((key) => !isUsed.get(key)));
  };
  return Object.assign((sealed: string) => open(sealed), { closedAmong });
}
