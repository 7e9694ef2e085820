// The consistency check: it goes through a tenant's tables in short steps, and can go on in a later request.
import { quote } from "../../yang/engine/data.ts";
import { claimOf } from "../allocation/reserved-claims.ts";
import { decodeCursor, encodeCursor } from "../cursor.ts";
import { invalid, notFound } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import { type Breach, MAX_BREACHES, selectBreaches, selectPageEnd, selectUnclaimed } from "../store/consistency.ts";
import { selectMiscountedReservations, selectTally } from "../store/counters.ts";
import type { Store } from "../store/database.ts";
import { WALKS, type Walk } from "../store/invariants.ts";
import { selectInventoryBytes } from "../store/inventory.ts";
import { listReservations } from "../store/pools.ts";
import { selectTenant } from "../store/tenants.ts";
import { requireTenant } from "./tenants.ts";

const ROWS_IN_A_STEP = 5000;
/** D1 takes 1,000 queries in one invocation. */
const MAX_TRIPS = 950;

/** Yields after each step of `rows` rows. `next` is the cursor to go on from, and is absent after the last step. */
type Stage = (
  store: Store,
  cursor: string | undefined,
  rows: number,
) => AsyncGenerator<{ found: Breach[]; next?: string }>;

const tableStage = (walk: Walk): Stage =>
  async function* ({ db, tenant }, cursor, rows) {
    let above = decodeCursor(cursor, ...walk.start);
    let end = await db.first(selectPageEnd(tenant, walk, above, rows));
    for (;;) {
      const last: typeof above = end ? JSON.parse(end.last) : above;
      const [[following], ...found] = await db.batch([
        selectPageEnd(tenant, walk, last, end?.isFull ? rows : 0),
        ...selectBreaches(tenant, walk, above, last),
      ]);
      yield { found: found.flat(), next: following && encodeCursor(...last) };
      if (!following) return;
      [above, end] = [last, following];
    }
  };

const MISCOUNTED: Breach = { invariant: "counter-wrong", detail: "intents, bytes or reservations" };

const reservations: Stage = async function* ({ db, tenant }, cursor, rows) {
  let [above] = decodeCursor(cursor, "");
  for (;;) {
    const page = await db.all(listReservations(tenant, undefined, above, rows));
    const found = await db.all(selectUnclaimed(tenant, page.map(claimOf)));
    if (page.length < rows) {
      yield { found: (await db.first(selectMiscountedReservations(tenant))) ? [...found, MISCOUNTED] : found };
      return;
    }
    above = page.at(-1)?.id ?? "";
    yield { found, next: encodeCursor(above) };
  }
};

/**
 * Takes the counters at one sequence, and subtracts the records as they were then. A write that only changes claims can
 * change a size without leaving a revision. So a remainder is a breach only if a second count leaves the same one.
 */
const counters: Stage = async function* ({ db, tenant }, cursor, rows) {
  let [sequence, above, intents, bytes, earlier] = decodeCursor(cursor, 0, "", 0, 0, "");
  for (;;) {
    if (above === "") {
      const [[counted], [inventory]] = await db.batch([selectTenant(tenant), selectInventoryBytes(tenant)]);
      ({ sequence = 0, intents = 0, bytes = 0 } = { ...counted });
      bytes -= inventory?.bytes ?? 0;
    }
    const [[tally], [row]] = await db.batch([selectTally(tenant, sequence, above, rows), selectTenant(tenant)]);
    if (!tally || !row) throw notFound(`The tenant ${quote(tenant)}`);
    [above, intents, bytes] = [tally.last ?? "", intents - tally.intents, bytes - tally.bytes];
    // Revisions that the count needs have been pruned, so it starts again.
    if (row.pruned > sequence) above = "";
    else if (tally.last === null) {
      const remainder = intents === 0 && bytes === 0 ? "" : `${intents} ${bytes}`;
      if (remainder === "" || remainder === earlier) {
        yield { found: remainder ? [MISCOUNTED] : [] };
        return;
      }
      earlier = remainder;
    }
    yield { found: [], next: encodeCursor(sequence, above, intents, bytes, earlier) };
  }
};

const STAGES: Stage[] = [...WALKS.map(tableStage), reservations, counters];

export interface Verdict {
  /** True only once the whole tenant has been checked, and no request has found a breach. */
  consistent: boolean;
  breaches: Breach[];
  next?: string;
}

/** With `limit`, it takes one step of that many rows. Without, it takes all the steps that one request can. */
export async function checkConsistency(
  runtime: Runtime,
  tenant: string,
  { limit, cursor }: { limit?: number; cursor?: string },
): Promise<Verdict> {
  const { db } = await requireTenant(runtime, tenant);
  let [stage, position, breached] = decodeCursor(cursor, 0, "", 0);
  if (!STAGES[stage]) throw invalid("The cursor is not one that this check gave out. Start again without it.");
  const details = new Map<string, Set<string>>();
  steps: for (let run = STAGES[stage]; run; run = STAGES[stage]) {
    for await (const { found, next } of run({ db, tenant }, position || undefined, limit ?? ROWS_IN_A_STEP)) {
      for (const { invariant, detail } of found) {
        const known = details.get(invariant) ?? new Set();
        if (known.size < MAX_BREACHES) details.set(invariant, known.add(detail));
        breached = 1;
      }
      [stage, position] = next ? [stage, next] : [stage + 1, ""];
      if (limit !== undefined || runtime.meter.trips >= MAX_TRIPS) break steps;
    }
  }
  // A tenant that is being deleted loses its rows table by table, which is no breach.
  await requireTenant(runtime, tenant);
  const breaches = [...details].flatMap(([invariant, known]) => [...known].map((detail) => ({ invariant, detail })));
  if (stage === STAGES.length) return { consistent: !breached, breaches };
  const next = encodeCursor(stage, position, breached);
  // A caller that did not ask for pages may look at nothing but the breaches.
  if (limit === undefined && cursor === undefined)
    breaches.push({
      invariant: "check-unfinished",
      detail: "The tenant is too large for one request. Go on from next.",
    });
  return { consistent: false, breaches, next };
}
