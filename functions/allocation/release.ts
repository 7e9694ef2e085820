// The end of a reservation: it is released, or it lapses.
import type { PoolKind } from "../../schema/contracts/allocation.ts";
import { quote } from "../../yang/engine/data.ts";
import { notFound } from "../refusal.ts";
import type { Claim } from "../store/claims.ts";
import { forbidAll, type Store } from "../store/database.ts";
import {
  countReservations,
  deleteReservations,
  type ReservationRow,
  selectChangedReservations,
  selectExpired,
  selectReservations,
} from "../store/pools.ts";
import { retrying } from "../store/retry.ts";
import { ClaimChanges } from "./claims.ts";
import type { Point } from "./kinds/kind.ts";
import { KINDS, locate } from "./spaces.ts";

export function claimOf({ id, kind, value, scope, pool }: ReservationRow): Claim {
  const spot = locate(kind as PoolKind, KINDS[kind as PoolKind].parse(value) as Point, scope);
  return { ...spot, owner: "", source: id, at: "", value, pool, mode: "note" };
}

async function remove({ db, tenant }: Store, rows: ReservationRow[]): Promise<void> {
  await db.batch([
    forbidAll("stale", selectChangedReservations(tenant, rows)),
    deleteReservations(
      tenant,
      rows.map(({ id }) => id),
    ),
    countReservations(tenant, { by: -rows.length, quota: 0 }),
    ...new ClaimChanges(rows.map(claimOf), []).statements(tenant),
  ]);
}

/** Runs before anything that an expired reservation could affect, so expiry needs no timer. */
export const releaseExpired = (store: Store): Promise<void> =>
  retrying(async () => {
    for (;;) {
      const rows = await store.db.all(selectExpired(store.tenant, Date.now(), 2000));
      if (rows.length === 0) return;
      await remove(store, rows);
    }
  });

export function release(store: Store, id: string): Promise<void> {
  let seen = false;
  return retrying(async () => {
    const rows = await store.db.all(selectReservations(store.tenant, [id]));
    if (rows.length === 0 && seen) return;
    seen = true;
    if (rows.length > 0) await remove(store, rows);
    if (!rows.some(({ expiresAt }) => (expiresAt ?? Infinity) > Date.now()))
      throw notFound(`The allocation ${quote(id)}`);
  });
}
