// Effective values: for one PE, and for one intent.
import type { CarriedCircuit, Effective, Element } from "../../schema/contracts/intents.ts";
import { openerOf, type Session } from "../auth/session.ts";
import { decodeCursor, encodeCursor } from "../cursor.ts";
import { rangeOfIntent, readRecords } from "../datastore/lookup.ts";
import { withRecords } from "../datastore/record-reader.ts";
import { withState } from "../datastore/state.ts";
import { circuitsNamedBy } from "../intents/attachment-circuit.ts";
import { accessesOf, distinct, type L2Node } from "../intents/models.ts";
import { isTestOnly } from "../intents/test-only.ts";
import { notFound } from "../refusal.ts";
import { selectDistinct } from "../store/claims.ts";
import { after, subtree, toKey } from "../store/keys.ts";
import { isVpnNode, type RecordLocation } from "../store/layout.ts";
import { type Budget, isSpent, type RecordRow, selectOnElement, selectRanges } from "../store/records.ts";
import type { CurrentRecord } from "../store/stored-record.ts";
import { toRecords } from "../store/stored-record.ts";
import { carryCircuit, carryNode, latestChangeOf } from "./carry.ts";
import { requireElement } from "./list.ts";
import { seekPe } from "./names.ts";
import { carrySegments } from "./segments.ts";

const MAX_SEGMENTS = 10_000;

/** Effective values are several times the size of what they are made from. */
const budgetOf = (limit: number): Budget => ({ rows: limit + 1, bytes: 1_000_000 });

const MAX_INHERITED_BYTES = 5_000_000;

/** Each access repeats its service's profile, so a page of small nodes can still be too large. Keeps at least one. */
function fitting(records: CurrentRecord[], heads: Map<string, CurrentRecord>): CurrentRecord[] {
  let bytes = 0;
  const end = records.findIndex(({ path, intent, config }, index) => {
    bytes += (heads.get(intent)?.row.size ?? 0) * (1 + accessesOf({ path, value: config }).length);
    return index > 0 && bytes > MAX_INHERITED_BYTES;
  });
  return end < 0 ? records : records.slice(0, end);
}

const namedBy = (nodes: CurrentRecord[]): string[] =>
  distinct(nodes.flatMap(({ config }) => circuitsNamedBy(config as L2Node)));

const carryCircuits = (session: Session, circuits: CurrentRecord[]): Promise<CarriedCircuit[]> =>
  withRecords(session, circuits, (reader) => circuits.map((record) => carryCircuit(reader, withState(reader, record))));

/** `rows` were read within `budgetOf(limit)`. `spellings` are given if they are one PE's, whose own circuits come as rows. */
async function carryPage(
  session: Session,
  rows: RecordRow[],
  limit: number,
  segments: string[],
  spellings: string[] = [],
): Promise<Omit<Effective, "path">> {
  const read = await toRecords(rows.slice(0, limit), openerOf(session));
  const heads = read.filter(isVpnNode).map(({ intent }) => intent);
  const others = await readRecords(session, [...heads, ...segments, ...namedBy(read.filter(isVpnNode))]);
  const found = (paths: string[]): CurrentRecord[] => paths.flatMap((path) => others.get(path) ?? []);
  const records = fitting(read, others);
  const nodes = records.filter(isVpnNode);
  const hasMore = records.length < read.length || isSpent(rows, budgetOf(limit));
  const carried = await withRecords(session, [...read, ...others.values()], (reader) =>
    nodes.flatMap((node) =>
      found([node.intent]).map((head) =>
        carryNode(
          reader,
          withState(reader, head),
          withState(reader, node),
          session.tenant.asn,
          latestChangeOf(head, node),
        ),
      ),
    ),
  );
  const used = distinct(carried.flatMap(({ circuits }) => circuits));
  const realising = await readRecords(
    session,
    used.filter((path) => !others.has(path)),
  );
  const circuits = [
    ...records.filter(({ cut }) => cut.kind === "attachment-circuit"),
    ...used
      .flatMap((path) => others.get(path) ?? realising.get(path) ?? [])
      .filter(({ config }) => !isTestOnly(config))
      .filter(({ row }) => row.element === null || !spellings.includes(row.element)),
  ];
  return {
    services: carried.map(({ service }) => service),
    "ethernet-segments": await carrySegments(session, found(segments)),
    "attachment-circuits": await carryCircuits(session, circuits),
    next: hasMore ? encodeCursor(after(records.at(-1)?.row.key ?? "")) : null,
  };
}

/** Segments all come on the first page. */
export async function readElement(
  session: Session,
  neId: string,
  limit: number,
  cursor: string | undefined,
): Promise<Element> {
  const { db, tenant } = session.store;
  const [from] = decodeCursor(cursor, "");
  const pe = await seekPe(session, neId);
  const [rows, ...notes] = await db.batch([
    selectOnElement(tenant, pe.spellings, [from, subtree("")[1]], budgetOf(limit)),
    ...(cursor ? [] : pe.segmentSpaces).map((space) => selectDistinct(tenant, space, "", MAX_SEGMENTS)),
  ] as const);
  const segments = distinct(notes.flat().map(({ value }) => value)).sort();
  if (!cursor && rows.length + segments.length === 0) await requireElement(session, neId, pe);
  return { "ne-id": neId, ...(await carryPage(session, rows, limit, segments, pe.spellings)) };
}

export async function readEffective(
  session: Session,
  intent: RecordLocation,
  limit: number,
  cursor: string | undefined,
): Promise<Effective> {
  const { db, tenant } = session.store;
  const { path, cut } = intent;
  const [start, end] = rangeOfIntent(intent);
  const [from] = decodeCursor(cursor, start);
  // A service's own record comes first, and is not one of the nodes that the limit counts.
  const room = cut.compound && !cursor ? limit + 1 : limit;
  const rows = await db.all(selectRanges(tenant, [[from.startsWith(start) ? from : start, end]], budgetOf(room)));
  if (!cursor && rows[0]?.key !== toKey(path)) throw notFound(path, path);
  return { path, ...(await carryPage(session, rows, room, cut.name === "segment" ? [path] : [])) };
}
