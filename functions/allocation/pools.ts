// Creating, resizing, deleting and measuring pools.
import type { Pool, PoolExtent, PoolKind } from "../../schema/contracts/allocation.ts";
import type { Quotas } from "../../schema/contracts/tenancy.ts";
import { quote } from "../../yang/engine/data.ts";
import { overQuota } from "../auth/quotas.ts";
import { notFound, Refusal, refusal } from "../refusal.ts";
import { TOP } from "../store/claims.ts";
import { forbid, type Statement, type Store, violates } from "../store/database.ts";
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
import { countOf, type Extent, extentOf, formatExtent, parseExtent } from "./extent.ts";
import { releaseExpired } from "./reservations.ts";
import { lanesOf, toPosition } from "./spaces.ts";
import { Survey, surveyRound } from "./survey.ts";

export async function requirePool({ db, tenant }: Store, name: string): Promise<PoolRow> {
  const [pool] = await db.flat(selectPools(tenant, [name]));
  if (!pool) throw notFound(`The pool ${quote(name)}`);
  return pool;
}

/** Costs one row for each run of used values, however long the runs or large the pools. */
export async function measurePools(store: Store, pools: PoolRow[], scope = ""): Promise<Pool[]> {
  await releaseExpired(store);
  const surveys = pools.map(extentOf).map((extent) => new Survey(extent, lanesOf(extent.kind, scope)));
  for (let open = surveys; open.length > 0; open = open.filter((survey) => !survey.isComplete)) {
    const round = surveyRound(store.tenant, open, 10_000);
    round.absorb(await store.db.flat(round.statements));
  }
  return surveys.map(({ extent, free: gaps }, index) => {
    const [size, free] = [countOf(extent.intervals, extent.span), countOf(gaps, extent.span)];
    const { name, kind } = pools[index] as PoolRow;
    return {
      name,
      kind: kind as PoolKind,
      ...formatExtent(extent),
      size: String(size),
      used: String(size - free),
      free: String(free),
    };
  });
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

/** The stretches of positions that an extent leaves out. */
function outside({ kind, intervals }: Extent): [string, string][] {
  const bounds = ["", ...intervals.flat().map((ordinal) => toPosition(kind, ordinal)), TOP];
  return bounds.flatMap((from, index): [string, string][] =>
    index % 2 === 0 ? [[from, bounds[index + 1] ?? TOP]] : [],
  );
}

/** The spaces of prefixes that are too wide to fit a prefix pool, even if they start inside it. */
const widerSpaces = ({ kind, intervals: [[from, to] = [0n, 0n]] }: Extent): string[] =>
  lanesOf(kind).flatMap(({ span, space }) => (span > to - from ? [space] : []));

/** Applies `change` unless the pool has handed out a value within the stretches that it gives up. */
async function alter(
  store: Store,
  name: string,
  change: (pool: PoolRow) => { statement: Statement; givenUp: [string, string][]; wider?: string[] },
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
  alter(store, name, () => ({ statement: deletePool(store.tenant, name), givenUp: [["", TOP]] }));
