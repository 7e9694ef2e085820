// Orders, and a network to place them on.
import { expect } from "vitest";
import { PE1, PE2, PE3 } from "../support/intents.js";
import { putPes, segmentOn } from "../support/network.js";
import { lastSequence } from "../support/requests.js";

export const url = (id, query = "") => `/v1/services/${encodeURIComponent(id)}${query}`;
export const place = (tenant, id, order, query) => tenant.ok("PUT", url(id, query), order);
export const at = (element, port, members) => ({ element, port, ...members });

export const line = (first, second, members) => ({
  type: "e-line",
  sites: [at(PE1, "ge1", { id: "a", ...first }), at(PE2, "ge1", { id: "b", ...second })],
  ...members,
});
export const vpn = (first, second, members) => line(first, second, { type: "ip-vpn", ...members });

const PORTS = [
  { name: "ge1", speed: "10G" },
  { name: "ge2", speed: "1G", vlans: "100-102" },
  { name: "ge3" },
  { name: "ae1", speed: "20G" },
];

/** Three PEs with router IDs and one without, and the segment "es" on ae1 of the first two. */
export async function network(server) {
  const tenant = await server.tenant();
  const pes = [PE1, PE2, PE3].map((address, index) => [`pe${index + 1}`, { "router-id": address, ports: PORTS }]);
  await putPes(tenant, { ...Object.fromEntries(pes), plain: { ports: PORTS } });
  await tenant.load(segmentOn(["ae1", "ae1"]));
  return tenant;
}

const SITES = {
  "e-line": [at("pe3", "ge1"), { segment: "es" }],
  "e-lan": [at("pe1", "ge1"), at(PE1, "ge1", { vlan: [5, 6] }), at("plain", "ge1"), { segment: "es" }],
  "e-tree": [at("pe1", "ge1", { role: "hub" }), at("pe1", "ge3"), at("plain", "ge1"), { segment: "es" }],
  "ip-vpn": [
    at("pe1", "ge1", { role: "hub", bgp: { "peer-as": 64512 } }),
    at("pe1", "ge3", { role: "spoke", address: "2001:db8::1/64", routes: ["2001:db8:1::/48"] }),
    at("plain", "ge1", { address: "10.0.0.0/31", routes: ["10.1.0.0/16"] }),
  ],
};

export const EVERY_KIND = Object.entries(SITES).flatMap(([type, sites]) =>
  ["mpls", "vxlan"].map((transport) => ({
    type,
    transport,
    customer: "Acme",
    mtu: 1500,
    ...(type === "e-lan" && { "igmp-snooping": true, "mld-snooping": true }),
    sites: sites.map((site) => ({ ...site, bandwidth: "100M" })),
  })),
);

export const byId = (service) => Object.fromEntries(service.sites.map((site) => [site.id, site]));

/** Without what only the answer to a write has. */
export const asRead = ({ warnings: _, ...service }) => service;

export async function expectUnchangedBySendingBack(tenant, id, query) {
  const [service, sequence] = [await tenant.ok("GET", url(id, query)), await lastSequence(tenant)];
  expect(asRead(await place(tenant, id, service, query))).toEqual(asRead(service));
  expect(await lastSequence(tenant)).toBe(sequence);
}
