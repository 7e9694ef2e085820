import { common } from "../support/intents.js";
import { lastSequence, summaryOf } from "../support/requests.js";

export const SHUT = { status: { "admin-status": { status: common("admin-down") } } };

/** A tenant that holds these documents. A report is on the latest event, unless it names another. */
export async function holding(server, ...documents) {
  const tenant = await server.tenantWith(...documents);
  const send = async (path, status, more) =>
    tenant.post("/v1/reports", { path, status, sequence: more?.sequence ?? (await lastSequence(tenant)), ...more });
  return {
    tenant,
    send,
    async report(path, status, more) {
      const answer = await send(path, status, more);
      if (answer.status !== 204) throw new Error(`${path}: ${answer.text}`);
    },
    async state(path) {
      const { status, sync, health } = await summaryOf(tenant, path);
      return `${status} ${sync} ${health}`;
    },
    health: async (path) => (await summaryOf(tenant, path)).health,
    accesses: async (path) =>
      (await summaryOf(tenant, path)).nodes.flatMap((node) => node.accesses.map((one) => one.status)),
    elements: async (path) => (await summaryOf(tenant, path)).elements.map((one) => `${one["ne-id"]} ${one.status}`),
  };
}
