// Creating, resizing, deleting and measuring pools.
import { LISTED_SCOPES, type Pool, type PoolExtent, type PoolKind } from "../../schema/contracts/allocation.ts";
import type { Quotas } from "../../schema/contracts/tenancy.ts";
import { quote } from "../../yang/engine/data.ts";
import { overQuota } from "../auth/quotas.ts";
import { notFound, Refusal, refusal } from "../refusal.ts";
import { selectScoped, TOP } from "../store/claims.ts";
import { forbid, type Statement, type Store } from "../store/database.ts";
import { violates } from "../store/errors.ts";
import {
  deletePool,
  insertPool,
  type PoolRow,
  selectChangedPools,
  selectHandedOut,
  selectPools,
  updatePool,
} from "../store/pools.ts";
import { retrying, stale } from "../store/retry.ts";
import { limitRows } from "../store/tenants.ts";
import { type Extent, extentOf, formatExtent, parseExtent } from "./extent.ts";
import { completeSearches, FreeValueSearch } from "./free-values.ts";
import { LITERAL_SCOPES, readScopes } from "./port-spaces.ts";
import { releaseExpired } from "./release.ts";
import { type BlockingSpace, blockingSpacesOf, readSpace, toPosition } from "./spaces.ts";

export async function requirePool({ db, tenant }: Store, name: string): Promise<PoolRow> {
  const [pool] = await db.all(selectPools(tenant, [name]));
  if (!pool) throw notFound(`The pool ${quote(name)}`);
  return pool;
}

const searchOf = (extent: Extent, scopes = LITERAL_SCOPES, scope = ""): FreeValueSearch =>
  new FreeValueSearch(extent, scopes.resolve(extent.kind, scope).blockingSpaces);

const sizeOf = ({ intervals, span }: Extent): bigint =>
  intervals.reduce((count, [from, to]) => count + (to - from) / span, 0n);

const usageOf = ({ extent, freeCount }: FreeValueSearch): Pick<Pool, "used" | "free"> => ({
  used: String(sizeOf(extent) - freeCount),
  free: String(freeCount),
});

const showPool = ({ name, kind }: PoolRow, search: FreeValueSearch): Pool => ({
  name,
  kind: kind as PoolKind,
  ...formatExtent(search.extent),
  size: String(sizeOf(search.extent)),
  ...usageOf(search),
});

/** With their use outside any scope. */
export async function measurePools(store: Store, rows: PoolRow[]): Promise<Pool[]> {
  await releaseExpired(store);
  const searches = new Map(rows.map((row) => [row, searchOf(extentOf(row))]));
  await completeSearches(store, [...searches.values()]);
  return [...searches].map(([row, search]) => showPool(row, search));
}

async function firstScopes({ db, tenant }: Store, { kind }: Extent): Promise<string[]> {
  const rows = await db.all(selectScoped(tenant, blockingSpacesOf(kind), LISTED_SCOPES));
  const scopes = new Set(rows.map(({ space }) => readSpace(space)?.scope ?? ""));
  return [...scopes].sort().slice(0, LISTED_SCOPES);
}

/** With its use in one scope. Given none: outside any, and in each of the first scopes. */
export async function measurePool(store: Store, row: PoolRow, scope?: string): Promise<Pool> {
  await releaseExpired(store);
  const extent = extentOf(row);
  const names = scope === undefined ? await firstScopes(store, extent) : [];
  const resolved = await readScopes(store, extent.kind === "vlan" ? [scope ?? "", ...names] : []);
  const own = searchOf(extent, resolved, scope);
  const others = new Map(names.map((name) => [name, searchOf(extent, resolved, name)]));
  await completeSearches(store, [own, ...others.values()]);
  const scopes = [...others]
    .map(([name, search]) => ({ scope: name, ...usageOf(search) }))
    .filter(({ used }) => used !== "0");
  return { ...showPool(row, own), ...(scopes.length > 0 && { scopes }) };
}

export async function createPool(
  { db, tenant }: Store,
  name: string,
  kind: PoolKind,
  written: PoolExtent,
  quotas: Quotas,
): Promise<PoolRow> {
  const pool = {
    tenant,
    name,
    kind,
    extent: JSON.stringify(formatExtent(parseExtent(kind, written))),
    createdAt: Date.now(),
  };
  try {
    await db.write([insertPool(pool), limitRows("pools", tenant, quotas.pools)]);
  } catch (error) {
    if (violates(error, "unique"))
      throw refusal(
        409,
        "data-exists",
        `The pool ${quote(name)} exists already. Change it with PATCH, or choose another name.`,
      );
    throw violates(error, "guard_full") ? overQuota("pools", quotas) : error;
  }
  return pool;
}

/** The ranges of positions that an extent leaves out. */
function outside({ kind, intervals }: Extent): { from: string; to: string }[] {
  const bounds = ["", ...intervals.flat().map((ordinal) => toPosition(kind, ordinal)), TOP];
  return bounds.flatMap((from, index) => (index % 2 === 0 ? [{ from, to: bounds[index + 1] ?? TOP }] : []));
}

/** The spaces of prefixes that are too wide to fit a prefix pool, even if they start inside it. */
const widerSpaces = ({ kind, intervals: [[from, to] = [0n, 0n]] }: Extent): BlockingSpace[] =>
  blockingSpacesOf(kind).filter(({ span }) => span > to - from);

/** Applies `change` unless the pool has handed out a value within the ranges that it gives up. */
async function alter(
  store: Store,
  name: string,
  change: (pool: PoolRow) => { statement: Statement; givenUp: { from: string; to: string }[]; wider?: BlockingSpace[] },
): Promise<void> {
  const { db, tenant } = store;
  await releaseExpired(store);
  await retrying(async () => {
    const pool = await requirePool(store, name);
    const { statement, givenUp, wider = [] } = change(pool);
    const handedOut = selectHandedOut(tenant, name, givenUp, wider);
    try {
      await db.write([
        ...selectChangedPools(tenant, [pool]).map((query) => forbid("stale", query)),
        forbid("refused", handedOut),
        statement,
      ]);
    } catch (error) {
      if (!violates(error, "guard_refused")) throw error;
      const objections = (await db.all(handedOut)).map(({ source, at, value, holder }) => ({
        path: holder === null ? source + at : "",
        tag: "in-use" as const,
        message: `The pool ${quote(name)} has handed out ${value} to ${holder === null ? source : quote(holder)}. Release it first.`,
        holders: [holder ?? source],
      }));
      throw objections.length > 0 ? new Refusal(objections) : stale();
    }
  });
}

export const resizePool = (store: Store, name: string, written: PoolExtent): Promise<void> =>
  alter(store, name, (pool) => {
    const extent = parseExtent(pool.kind as PoolKind, { ...JSON.parse(pool.extent), ...written });
    return {
      statement: updatePool(store.tenant, name, JSON.stringify(formatExtent(extent))),
      givenUp: outside(extent),
      wider: widerSpaces(extent),
    };
  });

export const removePool = (store: Store, name: string): Promise<void> =>
  alter(store, name, () => ({ statement: deletePool(store.tenant, name), givenUp: [{ from: "", to: TOP }] }));
