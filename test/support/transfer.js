import { usageOf } from "./requests.js";
/** History stays behind, so its size differs in a copy. */
export const carriedUsageOf = async (tenant) => ({ ...(await usageOf(tenant)), history: undefined });

/** All that an export is to carry over, webhooks aside. */
export const stateOf = async (tenant) => ({
  data: await tenant.ok("GET", ""),
  pools: await tenant.list("/v1/pools"),
  allocations: await tenant.list("/v1/allocations?limit=1000"),
  usage: await carriedUsageOf(tenant),
});

export async function exportPages(tenant, limit = 1000, afterFirst = () => {}) {
  const pages = [await tenant.ok("GET", `/v1/export?limit=${limit}`)];
  await afterFirst();
  while (pages.at(-1).next) pages.push(await tenant.ok("GET", `/v1/export?limit=${limit}&cursor=${pages.at(-1).next}`));
  return pages;
}

export async function importInto(tenant, pages) {
  for (const page of pages) await tenant.ok("POST", "/v1/import", page);
  return tenant;
}
