// A whole tenant as of one sequence, in pages, with what is referred to before what refers to it.
import type { Snapshot } from "../../schema/contracts/webhooks.ts";
import { isWithin } from "../../yang/engine/path.ts";
import type { Session } from "../auth/session.ts";
import { decodeCursor, encodeCursor } from "../cursor.ts";
import { byRank, type Entry, type Opener, toEntries } from "../store/entries.ts";
import { subtree, toKey, toPath } from "../store/keys.ts";
import { CUTS, ROOT } from "../store/layout.ts";
import { PAGE, readPageAt } from "../store/records.ts";
import type { Audience } from "./audience.ts";
import { wrapIntent } from "./events.ts";
import { requireRetained } from "./history.ts";
import { readAllAt } from "./lookup.ts";
import { withAssigned } from "./state.ts";

const stageOf = (top: string): number =>
  Math.max(...[...CUTS].filter(([node]) => isWithin(node.schemaPath, top)).map(([, cut]) => cut.stage));

/** Within one top-level container, key order puts profiles and parents first. */
const containers = (): string[] =>
  [...ROOT.children.values()]
    .filter(({ config }) => config)
    .map(({ schemaPath }) => schemaPath)
    .sort((a, b) => stageOf(a) - stageOf(b));

/** Which container, and from which key in it. */
export type Bookmark = [container: number, key: string];

export async function walkTenant(
  session: Session,
  sequence: number,
  [index, key]: Bookmark,
  limit: number,
  open: Opener | undefined,
): Promise<{ entries: Entry[]; next: Bookmark | undefined }> {
  requireRetained(session.tenant, sequence);
  const entries: Entry[] = [];
  const budget = { rows: limit, bytes: PAGE.bytes };
  for (const [number, container] of containers().entries()) {
    if (number < index) continue;
    if (budget.rows <= 0 || budget.bytes <= 0) return { entries, next: [number, ""] };
    const [from, to] = subtree(container);
    const { rows, rest } = await readPageAt(
      session.store,
      [number === index && key > from ? key : from, to],
      sequence,
      budget,
    );
    entries.push(...(await toEntries(rows, open)));
    if (rest) return { entries, next: [number, rest[0]] };
    budget.rows -= rows.length;
    budget.bytes -= rows.reduce((bytes, { size }) => bytes + size, 0);
  }
  return { entries, next: undefined };
}

/** An intent comes whole, on the page that holds its head. */
export async function readSnapshot(
  session: Session,
  audience: Audience,
  limit: number,
  cursor: string | undefined,
): Promise<Snapshot> {
  const [sequence, ...bookmark] = decodeCursor(cursor, session.tenant.sequence, 0, "");
  const { entries, next } = await walkTenant(session, sequence, bookmark, limit, audience.open);
  const unfinished = next && entries.find(({ path, cut }) => cut.compound && isWithin(toPath(next[1].trimEnd()), path));
  const remainder = unfinished
    ? await readAllAt(session, [next[1], subtree(unfinished.path)[1]], sequence, audience.open)
    : [];
  if (unfinished?.cut.inherited === "all" && next) next[1] = subtree(unfinished.path)[1];
  const intents = Map.groupBy([...entries, ...remainder], ({ intent }) => intent);
  const items = entries.flatMap((head) => {
    const records = head.cut.kind ? (intents.get(head.path) ?? []) : [];
    const seen = audience.slice(
      head,
      toKey(head.path),
      records.sort(byRank).map((entry) => ({ ...entry.row, entry })),
    );
    if (!head.cut.kind || seen.length === 0 || audience.excludes(head, [head.config])) return [];
    return [
      {
        kind: head.cut.kind,
        path: head.path,
        intent: wrapIntent(
          head,
          seen.map(({ entry }) => withAssigned(entry)),
        ),
      },
    ];
  });
  return { sequence, items, next: next ? encodeCursor(sequence, ...next) : null };
}
