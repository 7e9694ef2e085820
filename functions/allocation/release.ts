// The end of a reservation: it is released, or it lapses.
import { quote } from "../../yang/engine/data.ts";
import { notFound } from "../refusal.ts";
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
import { claimsOf, respellingMarkOf } from "./reserved-claims.ts";

async function remove({ db, tenant }: Store, rows: ReservationRow[]): Promise<void> {
  const marks = rows.filter(({ kind, scope }) => kind === "vlan" && scope !== "").map(respellingMarkOf);
  await db.batch([
    forbidAll("stale", selectChangedReservations(tenant, rows)),
    deleteReservations(
      tenant,
      rows.map(({ id }) => id),
    ),
    countReservations(tenant, { by: -rows.length, quota: 0 }),
    ...new ClaimChanges([...rows.flatMap(claimsOf), ...marks], []).statements(tenant),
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
