// Effective values: for one PE, and for one intent.
import type { List } from "../../schema/contracts/common.ts";
import type { CarriedCircuit, CarriedService, Effective, Element } from "../../schema/contracts/intents.ts";
import { quote } from "../../yang/engine/data.ts";
import { scoped } from "../allocation/spaces.ts";
import { openerOf, type Session } from "../auth/session.ts";
import { decodeCursor, encodeCursor, toList } from "../cursor.ts";
import { circuitLayers } from "../intents/attachment-circuit.ts";
import { carry } from "../intents/carried.ts";
import { effective } from "../intents/inheritance.ts";
import { distinct } from "../intents/models.ts";
import { notFound } from "../refusal.ts";
import { selectDistinct } from "../store/claims.ts";
import { toEntries } from "../store/entries.ts";
import { after, subtree, toKey } from "../store/keys.ts";
import type { Place } from "../store/layout.ts";
import {
  type Budget,
  isSpent,
  type RecordRow,
  selectElements,
  selectOnElement,
  selectRanges,
} from "../store/records.ts";
import { type Live, rangeOfIntent, readRecords, withBook } from "./lookup.ts";
import { carrySegments } from "./segments.ts";
import { withState } from "./state.ts";

/** Effective values are several times the size of what they are made from. */
const budgetOf = (limit: number): Budget => ({ rows: limit + 1, bytes: 1_000_000 });

function cut(rows: RecordRow[], limit: number): { page: RecordRow[]; next: string | null } {
  const page = rows.slice(0, limit);
  return { page, next: isSpent(rows, budgetOf(limit)) ? encodeCursor(after(page.at(-1)?.key ?? "")) : null };
}

async function carryAll(
  session: Session,
  entries: Live[],
  segments: string[],
): Promise<Omit<Effective, "path" | "next">> {
  const nodes = entries.filter(({ cut }) => cut.name === "l2vpn-node" || cut.name === "l3vpn-node");
  const others = await readRecords(session, [...nodes.map(({ intent }) => intent), ...segments]);
  const services = nodes.flatMap((node): CarriedService[] => {
    const head = others.get(node.intent);
    const placed = (entry: Live) => ({ path: entry.path, value: withState(entry).config });
    return head
      ? [carry(placed(head), placed(node), session.tenant.asn, Math.max(head.row.sequence, node.row.sequence))]
      : [];
  });
  const circuits = await withBook(session, entries, (book) =>
    entries
      .filter(({ cut }) => cut.kind === "attachment-circuit")
      .map((entry): CarriedCircuit => {
        const { path, node, config } = withState(entry);
        const { values, origins } = effective(
          { node, value: {}, parent: undefined },
          circuitLayers(book, path).with(-1, { path, value: config }),
        );
        return { ...values, name: config.name as string, path, origins };
      }),
  );
  return {
    services,
    "ethernet-segments": await carrySegments(
      session,
      segments.flatMap((path) => others.get(path) ?? []),
    ),
    "attachment-circuits": circuits,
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
  const [rows, segments] = await db.batch([
    selectOnElement(tenant, neId, [from, subtree("")[1]], budgetOf(limit)),
    selectDistinct(tenant, scoped("segments-of", neId), "", cursor ? 0 : 10_000),
  ]);
  if (!cursor && rows.length + segments.length === 0) throw notFound(`An element ${quote(neId)}`);
  const { page, next } = cut(rows, limit);
  return {
    "ne-id": neId,
    ...(await carryAll(
      session,
      await toEntries(page, openerOf(session)),
      segments.map(({ value }) => value),
    )),
    next,
  };
}

export async function readEffective(
  session: Session,
  intent: Place,
  limit: number,
  cursor: string | undefined,
): Promise<Effective> {
  const { db, tenant } = session.store;
  const [start, end] = rangeOfIntent(intent);
  const [from] = decodeCursor(cursor, start);
  const rows = await db.all(selectRanges(tenant, [[from.startsWith(start) ? from : start, end]], budgetOf(limit)));
  if (!cursor && rows[0]?.key !== toKey(intent.path)) throw notFound(intent.path, intent.path);
  const { page, next } = cut(rows, limit);
  const segments = intent.cut.name === "segment" ? [intent.path] : [];
  return { path: intent.path, ...(await carryAll(session, await toEntries(page, openerOf(session)), segments)), next };
}

/** The PEs that a VPN node, a network node or a segment's member names. */
export async function listElements(
  { store: { db, tenant } }: Session,
  limit: number,
  cursor: string | undefined,
): Promise<List<{ "ne-id": string }>> {
  const [above] = decodeCursor(cursor, "");
  // SQLite orders text by its bytes, and JavaScript does not.
  const bytesOf = (text: string): string => new TextEncoder().encode(text).toHex();
  const [nodes, members] = await db.batch([
    selectElements(tenant, above, limit + 1),
    selectDistinct(tenant, "segment-elements", bytesOf(above), limit + 1),
  ]);
  const names = distinct([...nodes.map(({ element }) => element), ...members.map(({ value }) => value)]).sort((a, b) =>
    bytesOf(a) < bytesOf(b) ? -1 : 1,
  );
  return toList(
    names,
    limit,
    (name) => [name],
    (name) => ({ "ne-id": name }),
  );
}
