// Pools and reservations.
import { fromPool, l2Service } from "./intents.js";

export const range = (from, to) => ({ ranges: [{ from, to }] });
export const prefix = (text, length) => ({ prefix: text, "prefix-length": length });

export const addPool = (tenant, name, kind, extent) => tenant.ok("POST", "/v1/pools", { name, kind, ...extent });

export const reserve = (tenant, pool, holder, members) =>
  tenant.post(`/v1/pools/${encodeURIComponent(pool)}/allocations`, { holder, ...members });

export const reserveAll = (tenant, allocations) => tenant.post("/v1/allocations", { allocations });
export const usedIn = async (tenant, pool, query = "") => (await tenant.ok("GET", `/v1/pools/${pool}${query}`)).used;

/** A new tenant with the pool "p". */
export async function tenantWithPool(server, kind, extent) {
  const tenant = await server.tenant();
  await addPool(tenant, "p", kind, extent);
  return tenant;
}

export const tenantWithRds = (server, count) => tenantWithPool(server, "rd", range("0:1:1", `0:1:${count}`));

/** A service that draws its RD from the pool "p". */
export const drawing = (id, members) => l2Service(id, { profile: fromPool("p"), ...members });
