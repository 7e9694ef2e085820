// A whole tenant as of one sequence, in pages, with what is referred to before what refers to it.
import type { Snapshot } from "../../schema/contracts/webhooks.ts";
import { isWithin } from "../../yang/engine/path.ts";
import type { Session } from "../auth/session.ts";
import { decodeCursor, encodeCursor } from "../cursor.ts";
import { readAllAt } from "../datastore/lookup.ts";
import { withAssigned } from "../datastore/state.ts";
import { writtenElementOf } from "../elements/names.ts";
import { spaceOfNeeds } from "../intents/dependencies.ts";
import { memberNeIdsOf } from "../intents/models.ts";
import { isTestOnly } from "../intents/test-only.ts";
import type { Store } from "../store/database.ts";
import { subtree, toPath } from "../store/keys.ts";
import { CUTS, isService, ROOT } from "../store/layout.ts";
import { parseNeeded, selectNeededAt } from "../store/needs.ts";
import { PAGE, readPageAt } from "../store/records.ts";
import { byRank, type Opener, type StoredRecord, toRecords } from "../store/stored-record.ts";
import type { Audience } from "./audience.ts";
import { effectiveAt } from "./effective.ts";
import { requireRetained } from "./history.ts";
import { Past } from "./past.ts";
import { comesAndGoes } from "./presence.ts";
import { wrapIntent } from "./render.ts";

const stageOf = (top: string): number =>
  Math.max(...[...CUTS].filter(([node]) => isWithin(node.schemaPath, top)).map(([, cut]) => cut.stage));

/** Within one top-level container, key order puts profiles and parents first. */
const containers = (): string[] =>
  [...ROOT.children.values()]
    .filter(({ config }) => config)
    .map(({ schemaPath }) => schemaPath)
    .sort((a, b) => stageOf(a) - stageOf(b));

/** Which container, and from which key in it. */
export type WalkPosition = [container: number, key: string];

export const positionOf = ({ steps, row }: StoredRecord): WalkPosition => [
  containers().indexOf(steps[0]?.node.schemaPath ?? ""),
  row.key,
];

export async function walkTenant(
  session: Session,
  sequence: number,
  [index, key]: WalkPosition,
  limit: number,
  open: Opener | undefined,
): Promise<{ records: StoredRecord[]; next: WalkPosition | undefined }> {
  requireRetained(session, sequence);
  const records: StoredRecord[] = [];
  const budget = { rows: limit, bytes: PAGE.bytes };
  for (const [number, container] of containers().entries()) {
    if (number < index) continue;
    if (budget.rows <= 0 || budget.bytes <= 0) return { records, next: [number, ""] };
    const [from, to] = subtree(container);
    const { rows, rest } = await readPageAt(
      session.store,
      [number === index && key > from ? key : from, to],
      sequence,
      budget,
    );
    // Records and past revisions each have the whole budget, so together they can pass it.
    const resume = rows[budget.rows]?.key ?? rest?.[0];
    records.push(...(await toRecords(rows.slice(0, budget.rows), open)));
    if (resume !== undefined) return { records, next: [number, resume] };
    budget.rows -= rows.length;
    budget.bytes -= rows.reduce((bytes, { size }) => bytes + size, 0);
  }
  return { records, next: undefined };
}

/** What the audience sees of the intent that `head` heads. */
function seenOf(head: StoredRecord, records: StoredRecord[], audience: Audience, neededBy: string[]): StoredRecord[] {
  const rows = records.sort(byRank).map((record) => ({ ...record.row, neId: writtenElementOf(record), record }));
  if (!comesAndGoes(head)) return audience.slice(head, rows).map(({ record }) => record);
  return !isTestOnly(head.config) && audience.includes(head, head.row, head.config, neededBy) ? [head] : [];
}

async function readNeeds(store: Store, records: StoredRecord[], sequence: number): Promise<Map<number, string[]>> {
  const asked = records.flatMap((record, index) => {
    const space = spaceOfNeeds(record);
    return space ? { index, intent: record.row.key, space, sequence } : [];
  });
  const rows = await store.db.all(selectNeededAt(store.tenant, asked));
  return new Map(rows.map(({ index, needed }) => [index, parseNeeded(needed)]));
}

/** An intent comes whole, on the page that holds its head. */
export async function readSnapshot(
  session: Session,
  audience: Audience,
  limit: number,
  cursor: string | undefined,
): Promise<Snapshot> {
  const [sequence, ...position] = decodeCursor(cursor, session.tenant.sequence, 0, "");
  const { records, next } = await walkTenant(session, sequence, position, limit, audience.open);
  let whole = records;
  const unfinished = next && records.find(({ path, cut }) => cut.compound && isWithin(toPath(next[1].trimEnd()), path));
  if (unfinished) {
    const [, end] = subtree(unfinished.path);
    whole = records.concat(await readAllAt(session, [next[1], end], sequence, audience.open));
    // Below a network node there are circuits, which are intents of their own and still to come.
    if (isService(unfinished)) next[1] = end;
  }
  const needs = await readNeeds(session.store, audience.isDomain ? records : [], sequence);
  await audience.learnPes(session.store, [
    ...whole.flatMap((record) =>
      record.cut.name === "segment" ? memberNeIdsOf(record.config) : writtenElementOf(record),
    ),
    ...[...needs.values()].flat(),
  ]);
  const intents = Map.groupBy(whole, ({ intent }) => intent);
  const past = new Past(session.store, session.tenant, audience.open);
  const items: Snapshot["items"] = [];
  for (const [index, head] of records.entries()) {
    const { path, cut } = head;
    const seen = cut.kind ? seenOf(head, intents.get(path) ?? [], audience, needs.get(index) ?? []) : [];
    if (!cut.kind || seen.length === 0) continue;
    if (past.isSpent) return { sequence, items, next: encodeCursor(sequence, ...positionOf(head)) };
    const moment = { sequence, event: sequence, affected: [] };
    const effective = audience.wantsEffective ? await effectiveAt(past, seen, moment) : undefined;
    items.push({ kind: cut.kind, path, intent: wrapIntent(head, seen.map(withAssigned)), effective });
  }
  return { sequence, items, next: next ? encodeCursor(sequence, ...next) : null };
}
