// What the allocation tests share.
import { expect } from "vitest";
import { L2, L3, SEGMENTS } from "../support/client.js";
import { common, l2Body, l2Node, l2Service, l3Body } from "../support/intents.js";

export const l2Path = (id) => `${L2}/vpn-service=${id}`;
export const l3Path = (id) => `${L3}/vpn-service=${id}`;
export const segmentPath = (name) => `${SEGMENTS}/ethernet-segment=${name}`;
export const segmentBody = (segment) => ({ "ietf-ethernet-segment:ethernet-segment": [segment] });
export const nodeBody = (node) => ({ "ietf-l2vpn-ntw:vpn-node": [node] });

export const putL2 = (tenant, service, query = "") => tenant.put(l2Path(service["vpn-id"]) + query, l2Body(service));
export const putL3 = (tenant, service) => tenant.put(l3Path(service["vpn-id"]), l3Body(service));
export const putSegment = (tenant, segment) => tenant.put(segmentPath(segment.name), segmentBody(segment));

export const range = (from, to) => ({ ranges: [{ from, to }] });
export const prefix = (text, length) => ({ prefix: text, "prefix-length": length });
export const addPool = (tenant, name, kind, extent) => tenant.ok("POST", "/v1/pools", { name, kind, ...extent });
export const reserve = (tenant, pool, holder, members) =>
  tenant.post(`/v1/pools/${encodeURIComponent(pool)}/allocations`, { holder, ...members });
export const reserveAll = (tenant, allocations) => tenant.post("/v1/allocations", { allocations });
export const usedIn = async (tenant, pool, query = "") => (await tenant.ok("GET", `/v1/pools/${pool}${query}`)).used;

export const fromPool = (name) => ({ "rd-auto": { "rd-pool-name": name } });
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Every value of the leaves with this name, in document order. */
export const leaves = (data, name) =>
  typeof data !== "object" || data === null
    ? []
    : Object.entries(data).flatMap(([member, value]) => (member === name ? [value] : leaves(value, name)));

export const read = async (tenant, path, name) => leaves(await tenant.ok("GET", path), name);

/** Waits for a write that must succeed. */
export async function stored(pending) {
  const response = await pending;
  expect(response.status, response.text).toBeLessThan(300);
  return response;
}

/** Waits for a request that must be refused with this tag, in words that name something. */
export async function refused(pending, status, tag, named) {
  const response = await pending;
  expect(response.status, response.text).toBe(status);
  const fault = leaves(response.body, "error").flat()[0] ?? response.errors[0];
  expect(fault["error-tag"] ?? fault.tag).toBe(tag);
  expect(fault["error-message"] ?? fault.message).toContain(named);
}

export const warningsOn = async (tenant, path) =>
  (await tenant.list(`/v1/intents/warnings?path=${encodeURIComponent(path)}`)).map(({ rule }) => rule);

export const bgpService = (id, type, nodes, members) =>
  l2Service(id, { "vpn-type": common(type), "signaling-type": common("bgp-signaling"), nodes, ...members });

/** A node may have bgp-auto-discovery only in such a service. */
export const DISCOVERY = { "bgp-ad-enabled": true };

export const onSegment = (name) => ({ group: [{ "group-id": "g", "ethernet-segment-identifier": name }] });

/** The node peN, at 192.0.2.N. */
export const pe = (number, accesses, members) => l2Node(`pe${number}`, `192.0.2.${number}`, { accesses, ...members });

export const yangPatch = (tenant, edits) =>
  tenant.patch(
    "",
    {
      "ietf-yang-patch:yang-patch": {
        "patch-id": "test",
        edit: edits.map(([operation, target, value], index) => ({ "edit-id": `${index}`, operation, target, value })),
      },
    },
    { "content-type": "application/yang-patch+json" },
  );

export const lastSequence = async (tenant) => (await tenant.list("/v1/events")).at(-1).data.sequence;
export const rollBack = (tenant, path, sequence) => tenant.post("/v1/intents/rollback", { path, sequence });
