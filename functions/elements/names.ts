// The names under which a PE is looked for, and the one by which a record knows it.
import { scoped } from "../allocation/spaces.ts";
import type { Session } from "../auth/session.ts";
import { homeOf, isInNetwork } from "../intents/attachment-circuit.ts";
import { distinct, memberNeIdsOf } from "../intents/models.ts";
import { type Pe, plainName } from "../pe-names.ts";
import { selectDistinct } from "../store/claims.ts";
import type { ElementSearch } from "../store/intents.ts";
import { toPath } from "../store/keys.ts";
import type { ConfigRecord } from "../store/layout.ts";
import { readPes } from "../store/pe-lookup.ts";
import { type ElementRow, selectElements } from "../store/records.ts";
import type { StoredRecord } from "../store/stored-record.ts";

const MAX_SCANNED_NAMES = 10_000;

export type SoughtPe = Pe & ElementSearch;

/** A tenant with no inventory pays for no query. */
export const pesNamed = ({ store, tenant }: Session, names: string[]): Promise<(name: string) => Pe> =>
  readPes(store, tenant.pes > 0 ? names : []);

/** Storage format 1 indexed a PE's name as it was written, and its rows stay so until the recheck reaches them. */
export async function readOldSpellings({ store: { db }, tenant }: Session): Promise<string[]> {
  if (tenant.recheck === null) return [];
  const [nodes, members] = await db.batch([
    selectElements(tenant.id, "", MAX_SCANNED_NAMES),
    selectDistinct(tenant.id, "segment-elements", "", MAX_SCANNED_NAMES),
  ]);
  const names = distinct([...nodes.map(({ element }) => element), ...members.map(({ value }) => value)]);
  return names.filter((name) => name !== plainName(name));
}

export async function seekPe(session: Session, asked: string): Promise<SoughtPe> {
  const [peOf, old] = await Promise.all([pesNamed(session, [asked]), readOldSpellings(session)]);
  const pe = peOf(asked);
  const spellings = distinct([...pe.names, asked, ...old.filter((name) => pe.names.includes(plainName(name)))]);
  return { ...pe, spellings, segmentSpaces: spellings.map((name) => scoped("segments-of", name)) };
}

/** Controllers compare an ne-id as text, so answers give it as it was written. */
export function writtenElement({ key, element, neId }: ElementRow): string | null {
  if (element === null) return null;
  const path = toPath(key);
  return isInNetwork(path) ? homeOf(path).node : (neId ?? element);
}

export const writtenElementOf = ({ row, config }: StoredRecord): string | null =>
  writtenElement({ key: row.key, element: row.element, neId: config["ne-id"] as string | undefined });

/** Only a segment has any. */
export const memberPesOf = ({ cut, config }: ConfigRecord): string[] =>
  cut.name === "segment" ? memberNeIdsOf(config) : [];
