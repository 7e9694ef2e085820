// What the editor starts from. The PEs have documentation addresses (RFC 5737).
import { L2_SERVICES, L3_SERVICES, SEGMENTS } from "./paths.ts";

export interface Template {
  id: string;
  title: string;
  summary: string;
  /** `serial` is the name's suffix, the VLAN and the vc-id, so that no two uses collide. */
  build(serial: number): object;
}

/** The parent that a new resource is posted to, by the top member of its document. */
export const PARENTS = new Map([
  ["ietf-l2vpn-ntw:vpn-service", L2_SERVICES],
  ["ietf-l3vpn-ntw:vpn-service", L3_SERVICES],
  ["ietf-ethernet-segment:ethernet-segment", SEGMENTS],
]);

/** Every commit raises the tenant's sequence. The result is a VLAN id, above those of the examples. */
export const serialOf = (sequence: number): number => 200 + (sequence % 3800);

const AUTO = { auto: [null] };
const BGP_VALUES = { "rd-auto-suffix": AUTO, "wirebook-allocation:rt-auto": AUTO };
const common = (identity: string): string => `ietf-vpn-common:${identity}`;
const addressOf = (pe: number): string => `192.0.2.${10 + pe}`;

interface L2Parts {
  signaling: "bgp" | "ldp";
  pes: number[];
  service?: object;
  node?: (pe: number, serial: number) => object;
  access?: object;
}

function l2(type: string, title: string, summary: string, parts: L2Parts): Template {
  const node = (pe: number, serial: number) => ({
    "vpn-node-id": `pe${pe}`,
    "ne-id": addressOf(pe),
    "active-global-parameters-profiles": { "global-parameters-profile": [{ "profile-id": "main" }] },
    ...parts.node?.(pe, serial),
    "vpn-network-accesses": {
      "vpn-network-access": [
        {
          id: "site",
          "interface-id": "xe-0/1/0",
          connection: { encapsulation: { "encap-type": common("dot1q"), dot1q: { "cvlan-id": serial } } },
          ...parts.access,
        },
      ],
    },
  });
  const profile = { "profile-id": "main", "svc-mtu": 1522, ...(parts.signaling === "bgp" && BGP_VALUES) };
  const service = (serial: number) => ({
    "vpn-id": `${type}-${serial}`,
    "vpn-name": `New ${title}`,
    "customer-name": "Example Customer",
    "vpn-type": common(type),
    "signaling-type": common(`${parts.signaling}-signaling`),
    ...parts.service,
    "global-parameters-profiles": { "global-parameters-profile": [profile] },
    "vpn-nodes": { "vpn-node": parts.pes.map((pe) => node(pe, serial)) },
  });
  return { id: type, title, summary, build: (serial) => ({ "ietf-l2vpn-ntw:vpn-service": [service(serial)] }) };
}

/** `roles` has one entry for each PE. */
function l3(topology: string, title: string, summary: string, roles: string[]): Template {
  const node = (role: string, pe: number, serial: number) => ({
    "vpn-node-id": `pe${pe}`,
    "ne-id": addressOf(pe),
    "active-vpn-instance-profiles": { "vpn-instance-profile": [{ "profile-id": role }] },
    "vpn-network-accesses": {
      "vpn-network-access": [
        {
          id: "site",
          "interface-id": "xe-0/1/0",
          connection: { encapsulation: { type: common("dot1q"), dot1q: { "cvlan-id": serial } } },
          "ip-connection": { ipv4: { "local-address": `198.51.100.${pe * 4 + 1}`, "prefix-length": 30 } },
        },
      ],
    },
  });
  const profiles = [...new Set(roles)].map((role) => ({
    "profile-id": role,
    role: common(`${role}-role`),
    ...BGP_VALUES,
    "address-family": [{ "address-family": common("ipv4") }],
  }));
  const service = (serial: number) => ({
    "vpn-id": `l3vpn-${serial}`,
    "vpn-name": "New L3VPN",
    "customer-name": "Example Customer",
    "vpn-type": common("l3vpn"),
    "vpn-service-topology": common(topology),
    "vpn-instance-profiles": { "vpn-instance-profile": profiles },
    "vpn-nodes": { "vpn-node": roles.map((role, index) => node(role, index + 1, serial)) },
  });
  return { id: topology, title, summary, build: (serial) => ({ "ietf-l3vpn-ntw:vpn-service": [service(serial)] }) };
}

const EVI = { "wirebook-allocation:evi-auto": AUTO };

export const TEMPLATES: Template[] = [
  l2("vpws", "VPWS", "A point-to-point line over one LDP pseudowire.", {
    signaling: "ldp",
    pes: [1, 2],
    node: (pe, serial) => ({
      "signaling-option": {
        "ldp-or-l2tp": {
          "t-ldp-pw-type": "ietf-l2vpn-ntw:vpws-type",
          "pw-peer-list": [{ "peer-addr": addressOf(3 - pe), "vc-id": String(serial) }],
        },
      },
    }),
  }),
  l2("vpls", "VPLS", "A multipoint LAN, discovered and signalled by BGP.", {
    signaling: "bgp",
    pes: [1, 2, 3],
    service: { "bgp-ad-enabled": true },
    node: (pe) => ({ "signaling-option": { "vpls-instance": { "vpls-edge-id": pe } } }),
  }),
  l2("vpws-evpn", "EVPN-VPWS", "A point-to-point line whose service instance ids are assigned for you.", {
    signaling: "bgp",
    pes: [1, 2],
    service: EVI,
    access: { "vpws-service-instance": { "local-vsi-auto": AUTO, "remote-vsi-auto": AUTO } },
  }),
  l2("mpls-evpn", "MPLS EVPN", "A multipoint LAN that learns MAC addresses in BGP.", {
    signaling: "bgp",
    pes: [1, 2, 3],
    service: EVI,
  }),
  l2("pbb-evpn", "PBB-EVPN", "An EVPN that hides customer MAC addresses behind backbone ones.", {
    signaling: "bgp",
    pes: [1, 2],
    service: { "bgp-ad-enabled": true, ...EVI },
    node: (pe) => ({
      "bgp-auto-discovery": { "evpn-type": common("pbb-evpn") },
      "signaling-option": {
        "evpn-type": common("pbb-evpn"),
        "evpn-policies": { pbb: { "backbone-src-mac": `00:00:5e:00:53:1${pe}` } },
      },
    }),
  }),
  l2("vxlan-evpn", "VXLAN EVPN", "An overlay across an IP fabric, with its VNI assigned for you.", {
    signaling: "bgp",
    pes: [1, 2],
    service: { ...EVI, "wirebook-allocation:vni-auto": AUTO },
  }),
  l3("any-to-any", "L3VPN, any to any", "A routed VPN in which every site reaches every other.", [
    "any-to-any",
    "any-to-any",
  ]),
  l3("hub-spoke", "L3VPN, hub and spoke", "A routed VPN in which branches talk through the hub.", [
    "hub",
    "spoke",
    "spoke",
  ]),
  {
    id: "ethernet-segment",
    title: "Ethernet segment",
    summary: "One site multihomed to two PEs, for the accesses of an EVPN to join.",
    build: (serial) => ({
      "ietf-ethernet-segment:ethernet-segment": [
        {
          name: `segment-${serial}`,
          "esi-type": "ietf-ethernet-segment:esi-type-0-operator",
          "esi-auto": AUTO,
          "esi-redundancy-mode": "ietf-ethernet-segment:all-active",
          member: [2, 4].map((pe) => ({ "ne-id": addressOf(pe), "interface-id": `ae${serial}` })),
        },
      ],
    }),
  },
];
