// Which PEs a tenant has.
import type { List } from "../../schema/contracts/common.ts";
import { quote } from "../../yang/engine/data.ts";
import type { Session } from "../auth/session.ts";
import { decodeCursor, toList } from "../cursor.ts";
import { distinct } from "../intents/models.ts";
import { plainName } from "../pe-names.ts";
import { notFound } from "../refusal.ts";
import { selectDistinct } from "../store/claims.ts";
import { selectKnownElement } from "../store/intents.ts";
import { selectPeNames } from "../store/pe-lookup.ts";
import { selectElements, selectFirstOnElements } from "../store/records.ts";
import { mayUsePe } from "./domain.ts";
import { pesNamed, readOldSpellings, type SoughtPe, writtenElement } from "./names.ts";

/** Revisions have no index by PE, so this many events bound the search for one that has been emptied. */
const REMEMBERED_EVENTS = 10_000;

/**
 * A PE that has just lost its last service is known, and must carry nothing. A mistyped ne-id is not, or a controller
 * would take it as an order to remove everything.
 */
export async function requireElement(session: Session, neId: string, pe: SoughtPe): Promise<void> {
  if (pe.isInInventory) return;
  const { db, tenant } = session.store;
  const since = session.tenant.sequence - REMEMBERED_EVENTS;
  if (!(await db.first(selectKnownElement(tenant, pe, since)))) throw notFound(`An element ${quote(neId)}`);
}

/** SQLite orders text by its bytes, and JavaScript does not. */
const bytesOf = (text: string): string => new TextEncoder().encode(text).toHex();

const inOrder = (names: string[]): string[] =>
  distinct(names)
    .map((name) => ({ name, bytes: bytesOf(name) }))
    .sort((a, b) => (a.bytes < b.bytes ? -1 : 1))
    .map(({ name }) => name);

/** The next names that records, segments' members and the inventory have. Several may mean one PE. */
async function readNames(session: Session, above: string, limit: number, old: string[]): Promise<string[]> {
  const { db, tenant } = session.store;
  const [nodes, members, listed = []] = await db.batch([
    selectElements(tenant, above, limit),
    selectDistinct(tenant, "segment-elements", bytesOf(above), limit),
    ...(session.tenant.pes > 0 ? [selectPeNames(tenant, above, limit)] : []),
  ] as const);
  return inOrder([
    ...nodes.map(({ element }) => element),
    ...members.map(({ value }) => value),
    ...listed.map(({ name }) => name),
    ...old.map(plainName).filter((name) => bytesOf(name) > bytesOf(above)),
  ]).slice(0, limit);
}

/** Each PE once: under its name in the inventory, else as the first of its records spells it. */
export async function listElements(
  session: Session,
  limit: number,
  cursor: string | undefined,
): Promise<List<{ "ne-id": string }>> {
  const { db, tenant } = session.store;
  const old = await readOldSpellings(session);
  const pes: { name: string; isInInventory: boolean }[] = [];
  let [above] = decodeCursor(cursor, "");
  // A PE's other names take up room, so each further round reads more.
  for (let wanted = limit + 1; pes.length <= limit; wanted *= 2) {
    const names = await readNames(session, above, wanted, old);
    const peOf = await pesNamed(session, names);
    for (const name of names) {
      if (!mayUsePe(session, peOf(name))) continue;
      const { names: own, isInInventory } = peOf(name);
      if (isInInventory ? name === own[0] : !old.includes(name)) pes.push({ name, isInInventory });
    }
    if (names.length < wanted) break;
    above = names.at(-1) ?? above;
  }
  const unlisted = pes.slice(0, limit).flatMap(({ name, isInInventory }) => (isInInventory ? [] : [name]));
  const firsts = await db.all(selectFirstOnElements(tenant, unlisted));
  const written = new Map([
    ...old.map((name) => [plainName(name), name] as const).filter(([name]) => unlisted.includes(name)),
    ...firsts.map((row) => [row.element, writtenElement(row)] as const),
  ]);
  return toList(
    pes,
    limit,
    ({ name }) => [name],
    ({ name }) => ({ "ne-id": written.get(name) ?? name }),
  );
}
