// Finding a token's row without letting a flood through to D1.
// Only D1 can tell a good token from a guess, so lookups past the limit are not refused: they share one query.
import { refusal } from "../refusal.ts";
import type { Runtime } from "../runtime.ts";
import type { Database } from "../store/database.ts";
import { type BearerRow, selectBearer, selectBearers } from "../store/tenants.ts";
import { sleep } from "../time.ts";
import { exceeds, FLOOD_SECONDS } from "./floods.ts";
import { quotasOf, takeFromBucket } from "./quotas.ts";

const SHARED = { gatherMs: 100, pollMs: 25, giveUpMs: 30_000, hashes: 5000 };
const MAX_SEEN = 10_000;

/** What the last lookup of a token found. It decides how the next is made, and never admits a request. */
type Seen = { tenant: string; perSecond: number; burst: number } | { missingUntil: number };
const seen = new Map<string, Seen>();

interface SharedLookup {
  hashes: Set<string>;
  startedAt: number;
  outcome?: { rows: Map<string, BearerRow> } | { error: unknown };
}

/** For each shard, the lookup that still takes more tokens. */
const gathering = new Map<number, SharedLookup>();

export const hasExpired = ({ tokenExpiresAt, expiresAt }: BearerRow): boolean =>
  Math.min(tokenExpiresAt ?? Infinity, expiresAt ?? Infinity) <= Date.now();

function startSharedLookup(runtime: Runtime, shard: number): SharedLookup {
  const lookup: SharedLookup = { hashes: new Set(), startedAt: Date.now() };
  gathering.set(shard, lookup);
  // In the background, so that it does not end with the client that started it.
  runtime.later(async (later) => {
    await sleep(SHARED.gatherMs);
    if (gathering.get(shard) === lookup) gathering.delete(shard);
    try {
      const rows = await later.shard(shard)?.all(selectBearers([...lookup.hashes]));
      lookup.outcome = { rows: new Map(rows?.map((row) => [row.hash, row])) };
    } catch (error) {
      lookup.outcome = { error };
    }
  });
  return lookup;
}

/** The query starts after the request came, so a revocation still holds at once. */
async function findShared(runtime: Runtime, shard: number, hash: string): Promise<BearerRow | undefined> {
  const isLate = ({ startedAt }: SharedLookup): boolean => Date.now() - startedAt > SHARED.giveUpMs;
  const open = gathering.get(shard);
  const lookup = open && open.hashes.size < SHARED.hashes && !isLate(open) ? open : startSharedLookup(runtime, shard);
  lookup.hashes.add(hash);
  // The runtime may end a request that only awaits another's promise, so each has a timer of its own.
  while (!lookup.outcome) {
    if (isLate(lookup))
      throw refusal(
        503,
        "operation-failed",
        "The token could not be checked in time. Nothing was done; try again.",
        "",
        { "Retry-After": "1" },
      );
    await sleep(SHARED.pollMs);
  }
  if ("error" in lookup.outcome) throw lookup.outcome.error;
  const row = lookup.outcome.rows.get(hash);
  return row && { ...row };
}

function remember(runtime: Runtime, hash: string, row: BearerRow | undefined): void {
  // A Map keeps the order of insertion, so its first key is the one that has been idle longest.
  if (!seen.delete(hash) && seen.size >= MAX_SEEN) seen.delete(seen.keys().next().value ?? "");
  if (!row) seen.set(hash, { missingUntil: Date.now() + FLOOD_SECONDS * 1000 });
  else if (row.state === "active" && !hasExpired(row)) {
    const quotas = quotasOf(row, runtime.settings);
    seen.set(hash, { tenant: row.id, perSecond: quotas["requests-per-second"], burst: quotas.burst });
  }
}

export async function findBearer(runtime: Runtime, db: Database, hash: string): Promise<BearerRow | undefined> {
  const last = seen.get(hash);
  const isExpected =
    last && "tenant" in last && takeFromBucket(`lookup ${last.tenant}`, last.perSecond, last.burst) === 0;
  const isFlood = !isExpected && (await exceeds(runtime, "FLOOD_LIMIT", `lookup ${db.shard}`));
  if (isFlood && last && "missingUntil" in last && Date.now() < last.missingUntil) return undefined;
  const row = await (isFlood ? findShared(runtime, db.shard, hash) : db.first(selectBearer(hash)));
  remember(runtime, hash, row);
  return row;
}
