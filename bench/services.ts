// What the benchmark stores.
export const L2 = "/restconf/data/ietf-l2vpn-ntw:l2vpn-ntw/vpn-services";

const PORTS_OF_A_PE = 128;
const addressOf = (pe: number): string => `10.0.${pe >> 8}.${pe & 255}`;

/** The inventory's entry for a PE, with the first port of each slot. */
export const peBody = (pe: number): string =>
  JSON.stringify({
    "router-id": addressOf(pe),
    ports: Array.from({ length: PORTS_OF_A_PE }, (_, slot) => ({ name: `${slot}/0`, speed: "100G", mtu: 9216 })),
  });

const RATE = {
  service: {
    "svc-pe-to-ce-bandwidth": { "pe-to-ce-bandwidth": [{ "bw-type": "ietf-vpn-common:bw-per-port", cir: "10000000" }] },
  },
};

const access = (port: string, vlan: number, isRated: boolean): object => ({
  ...(isRated && RATE),
  id: `${port}.${vlan}`,
  "interface-id": port,
  description: "Hand-off to the customer",
  "active-vpn-node-profile": "main",
  status: { "admin-status": { status: "ietf-vpn-common:admin-up" } },
  connection: { encapsulation: { "encap-type": "ietf-vpn-common:dot1q", dot1q: { "cvlan-id": vlan } } },
});

/** Each pair of service and node numbers has a PE of its own, up to 65,536 nodes, and VLANs of its own on it. */
export const node = (service: number, index: number, accesses = 1, isRated = false): object => ({
  "vpn-node-id": `pe${index}`,
  description: "Provider edge",
  "ne-id": addressOf(index),
  "active-global-parameters-profiles": { "global-parameters-profile": [{ "profile-id": "main" }] },
  "bgp-auto-discovery": { "vpn-id": String(service) },
  "signaling-option": {
    "pw-encapsulation-type": "iana-bgp-l2-encaps:ethernet-tagged-mode",
    "vpls-instance": { "vpls-edge-id": index + 1, "vpls-edge-id-range": 1024 },
  },
  "vpn-network-accesses": {
    "vpn-network-access": Array.from({ length: accesses }, (_, port) =>
      access(`${Math.floor(service / 4000)}/${port}`, (service % 4000) + 1, isRated),
    ),
  },
});

/** With two nodes of one access each, a VPLS of about 2 KB. */
export const vpls = (number: number, nodes = 2, accesses = 1, isRated = false): object => ({
  "vpn-id": `vpls-${number}`,
  "vpn-description": "A BGP-signalled VPLS for the benchmark",
  "customer-name": `customer-${number % 500}`,
  "vpn-type": "ietf-vpn-common:vpls",
  "bgp-ad-enabled": true,
  "signaling-type": "ietf-vpn-common:bgp-signaling",
  "global-parameters-profiles": {
    "global-parameters-profile": [
      {
        "profile-id": "main",
        "local-autonomous-system": 64500,
        "svc-mtu": 1518,
        "rd-auto": { auto: [null] },
        "vpn-target": [
          { id: 1, "route-targets": [{ "route-target": `0:64500:${number + 1}` }], "route-target-type": "both" },
        ],
      },
    ],
  },
  "vpn-nodes": { "vpn-node": Array.from({ length: nodes }, (_, index) => node(number, index, accesses, isRated)) },
});

export const serviceBody = (service: object): string => JSON.stringify({ "ietf-l2vpn-ntw:vpn-service": [service] });

export const datastoreBody = (first: number, count: number, isRated = false): string =>
  JSON.stringify({
    "ietf-l2vpn-ntw:l2vpn-ntw": {
      "vpn-services": {
        "vpn-service": Array.from({ length: count }, (_, index) => vpls(first + index, 2, 1, isRated)),
      },
    },
  });
