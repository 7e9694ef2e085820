// Services with automatic values, and domains that can stall.
import { leaves } from "../support/answers.js";
import { AUTO, l2Access, l2Body, l2Service, PE1, PE2, pe, RT_AUTO } from "../support/intents.js";
import { about, l2Path } from "../support/paths.js";
import { subscribe } from "../support/receiver.js";

export const site = (number, vlan = 10) => pe(number, [l2Access("a", "ge1", vlan)]);

export const service = (id, nodes = [site(1), site(2)], profile = { "rd-auto": AUTO, ...RT_AUTO }) =>
  l2Service(id, { profile, nodes });

export const put = (tenant, one, query = "") => tenant.put(l2Path(one["vpn-id"]) + query, l2Body(one));

/** Stores a service, and gives its RD and route target. */
export async function order(tenant, ...members) {
  const one = service(...members);
  await tenant.ok("PUT", l2Path(one["vpn-id"]), l2Body(one));
  return valuesOf(tenant, one["vpn-id"]);
}

export async function valuesOf(tenant, id) {
  const stored = await tenant.ok("GET", l2Path(id));
  return { rd: leaves(stored, "auto-assigned-rd")[0], rt: leaves(stored, "auto-assigned-rt")[0] };
}

/** An endpoint that answers 503 from `stall()` until `recover()`. */
export async function domain(tenant, elements, settings) {
  const endpoint = await subscribe(tenant, undefined, { elements, ...settings });
  return Object.assign(endpoint, {
    id: endpoint.path.split("/").at(-1),
    stall() {
      endpoint.answer = () => 503;
    },
    async recover() {
      endpoint.answer = () => 204;
      await endpoint.steer("resume");
      await endpoint.drained();
    },
  });
}

/** A tenant whose service "bank" is on PE1 in the east and PE2 in the west, which has since stalled. */
export async function bankWithStalledWest(server, settings) {
  const tenant = await server.tenant(settings);
  const [east, west] = [await domain(tenant, [PE1]), await domain(tenant, [PE2])];
  const bank = await order(tenant, "bank");
  await west.drained();
  west.stall();
  return { tenant, east, west, bank };
}

export const BANK = l2Path("bank");
export const open = (tenant) => tenant.list("/v1/teardowns");
export const syncOf = async (tenant, path = BANK) => (await tenant.ok("GET", about("status", path))).sync;
export const lastSequence = async (tenant) => (await tenant.ok("GET", "/v1/tenant")).sequence;

/** On the latest event, unless told otherwise. Gives the answer's status. */
export const report = async (tenant, path, status, members, by = tenant) =>
  (await by.post("/v1/reports", { path, status, sequence: await lastSequence(tenant), ...members })).status;
