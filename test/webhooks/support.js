// What the tests of events, delivery and reports share.
import { vi } from "vitest";
import { L2 } from "../support/client.js";
import { l2Body, l2Node, l2Service } from "../support/intents.js";
import { startReceiver } from "../support/receiver.js";

export const GOLD = `${L2}/vpn-service=gold`;
export const WEST = "192.0.2.1";
export const EAST = "198.51.100.1";

export const nodePath = (id) => `${GOLD}/vpn-nodes/vpn-node=${id}`;
export const accessPath = (node, id) => `${nodePath(node)}/vpn-network-accesses/vpn-network-access=${id}`;
export const nodeBody = (node) => ({ "ietf-l2vpn-ntw:vpn-node": [node] });

/** A service with the nodes "west" and "east", each in a domain of its own. */
export const gold = (members) =>
  l2Body(l2Service("gold", { nodes: [l2Node("west", WEST), l2Node("east", EAST)], ...members }));

export const until = (condition, timeout = 60_000) => vi.waitUntil(condition, { timeout, interval: 50 });

/** One event for each name. */
export async function createServices(tenant, ...names) {
  for (const name of names) await tenant.ok("POST", L2, l2Body(l2Service(name)));
}

export const eventsOf = (tenant, query = "") => tenant.list(`/v1/events?${query}`);
export const latest = async (tenant) => (await tenant.ok("GET", "/v1/snapshot?limit=1")).sequence;
export const serviceIn = ({ data }) => data.intent["ietf-l2vpn-ntw:vpn-service"][0];
export const nodesIn = (event) => serviceIn(event)["vpn-nodes"]?.["vpn-node"].map((node) => node["vpn-node-id"]) ?? [];
export const summaryOf = (tenant, path = GOLD) =>
  tenant.ok("GET", `/v1/intents/status?path=${encodeURIComponent(path)}`);

/** A receiver that is registered as an endpoint. */
export async function subscribe(tenant, answer, settings) {
  const receiver = await startReceiver(answer);
  const { id, secret } = await tenant.ok("POST", "/v1/webhooks", { url: receiver.url, ...settings });
  const path = `/v1/webhooks/${id}`;
  const read = () => tenant.ok("GET", path);
  return Object.assign(receiver, {
    secret,
    path,
    read,
    sequences: () => receiver.deliveries.map(({ event }) => event.data.sequence),
    attempts: () => tenant.list(`${path}/attempts`),
    steer: (action, body) => tenant.ok("POST", `${path}/${action}`, body),
    /** Waits until nothing is left to deliver, and returns the events that came. */
    async drained(timeout) {
      await until(async () => (await read()).backlog === 0, timeout);
      return receiver.deliveries.map(({ event }) => event);
    },
  });
}
