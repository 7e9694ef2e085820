// Requests that many tests send. Each takes a client first.

import { leaves } from "./answers.js";
import { L2 } from "./client.js";
import { l2Body, l2Service, l3Body, segmentBody, wrapped } from "./intents.js";
import { about, GOLD, l2Path, l3Path, segmentPath } from "./paths.js";

export const write = (tenant, document, query = "") => tenant.patch(query, wrapped(document));
export const putL2 = (tenant, service, query = "") => tenant.put(l2Path(service["vpn-id"]) + query, l2Body(service));
export const putL3 = (tenant, service) => tenant.put(l3Path(service["vpn-id"]), l3Body(service));
export const putSegment = (tenant, segment) => tenant.put(segmentPath(segment.name), segmentBody(segment));

/** One event for each name. */
export async function createServices(tenant, ...names) {
  for (const name of names) await tenant.ok("POST", L2, l2Body(l2Service(name)));
}

export const edit = (operation, target, value) => ({ operation, target, value });

/** A YANG Patch whose edits are e1, e2 and so on, unless they have an id. */
export const patchOf = (edits) => ({
  "ietf-yang-patch:yang-patch": {
    "patch-id": "p",
    edit: edits.map((edit, index) => ({ "edit-id": `e${index + 1}`, ...edit })),
  },
});

export const yangPatch = (tenant, edits, path = "", headers = {}) =>
  tenant.patch(path, patchOf(edits), { "content-type": "application/yang-patch+json", ...headers });

export const rollBack = (tenant, path, sequence, query = "") =>
  tenant.post(`/v1/intents/rollback${query}`, { path, sequence });

/** The value of the one member of a GET's body. */
export const valueAt = async (tenant, path) => Object.values(await tenant.ok("GET", path))[0];

/** The values of the leaves with this name, at or below a path. */
export const read = async (tenant, path, name) => leaves(await tenant.ok("GET", path), name);

/** The tenant's configuration, as a document. */
export const configOf = async (tenant) => (await tenant.ok("GET", "?content=config"))["ietf-restconf:data"];

export const elementOf = (tenant, neId) => tenant.ok("GET", `/v1/elements/${encodeURIComponent(neId)}`);

export const summaryOf = (tenant, path = GOLD) => tenant.ok("GET", about("status", path));

export const warningsOn = async (tenant, path) => (await tenant.list(about("warnings", path))).map(({ rule }) => rule);

export const historyOf = (tenant, path, query = "") => tenant.list(`${about("history", path)}${query}`);

export const eventsOf = (tenant, query = "") => tenant.list(`/v1/events?${query}`);
export const lastSequence = async (tenant) => (await tenant.ok("GET", "/v1/snapshot?limit=1")).sequence;
export const usageOf = async (tenant) => (await tenant.ok("GET", "/v1/tenant")).usage;
