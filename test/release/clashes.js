// Documents that cannot work in a network, and that release 0.1.0 stores all the same. Each case has ports of its own.

import { bearerDocument, networksDocument, onCircuit, requestDocument, sapNetwork } from "../support/circuits.js";
import {
  AUTO,
  common,
  dot1q,
  l2Document,
  l2Node,
  l2Service,
  l3Document,
  l3Node,
  l3Service,
  PE1,
  PE2,
  PE3,
  RT_AUTO,
} from "../support/intents.js";

const automatic = { "rd-auto-suffix": AUTO, ...RT_AUTO };

const evpn = (id, neId, access, node) =>
  l2Document(
    l2Service(id, {
      "vpn-type": common("mpls-evpn"),
      "signaling-type": common("bgp-signaling"),
      "customer-name": id,
      profile: automatic,
      nodes: [l2Node("pe", neId, { accesses: [{ id: "site", ...access }], ...node })],
    }),
  );
const l3vpn = (id, neId, access) =>
  l3Document(
    l3Service(id, {
      "customer-name": id,
      profile: automatic,
      nodes: [l3Node("pe", neId, { accesses: [{ id: "site", ...access }] })],
    }),
  );

const tagged = (port, vlan = 10) => ({ "interface-id": port, connection: dot1q(vlan) });

/** The services NAME-1 and NAME-2, each from the arguments that `evpn` takes after its id. */
const pair = (name, first, second = first) => [evpn(`${name}-1`, ...first), evpn(`${name}-2`, ...second)];

/** A network node with one circuit, which has VLAN 10 on the port. */
const circuit = (node, name, port) =>
  networksDocument(sapNetwork("core", node, { name, "l2-connection": { ...dot1q(10), "l2-termination-point": port } }));

const request = (name) =>
  requestDocument([
    { name, "customer-name": name, "l2-connection": { "bearer-reference": "bearer:fibre", ...dot1q(10, "type") } },
  ]);

const lag = {
  "interface-id": "ae1",
  connection: {
    ...dot1q(10),
    "lag-interface": { "lag-interface-id": "ae1", lacp: { "member-link-list": { "member-link": [{ name: "xe-6" }] } } },
  },
};
const priorityTagged = { encapsulation: { "encap-type": common("priority-tagged") } };
const routerId = { "router-id": "192.0.2.9" };

const inRole = (id, neId, role) => l3Node(id, neId, { active: { "profile-id": role } });
const twoHubs = l3Service("two-hubs-automatic-targets", {
  "vpn-service-topology": common("hub-spoke"),
  "vpn-instance-profiles": {
    "vpn-instance-profile": ["hub", "spoke"].map((role) => ({
      "profile-id": role,
      role: common(`${role}-role`),
      ...automatic,
    })),
  },
  nodes: [inRole("hub-1", PE1, "hub"), inRole("hub-2", PE2, "hub"), inRole("spoke", PE3, "spoke")],
});

const twoVrfs = l3Service("two-vrfs-one-rd", {
  profile: { rd: "0:64999:1", ...RT_AUTO },
  nodes: [l3Node("vrf-1", PE1), l3Node("vrf-2", PE1)],
});

/** In the order in which they are written. */
export const CLASHES = [
  ...pair("ipv6-ne-id-spelling", ["2001:db8::a", tagged("xe-1")], ["2001:DB8:0:0::A", tagged("xe-1")]),
  ...pair("one-router-id", ["edge-9", tagged("xe-1"), routerId], ["192.0.2.9", tagged("xe-1"), routerId]),
  ...pair("port-name-case", [PE1, tagged("TenGigE0/1")], [PE1, tagged("tengige0/1")]),
  ...pair("port-name-white-space", [PE1, tagged("xe-1")], [PE1, tagged(" xe-1 ")]),
  ...pair("port-and-sub-interface", [PE1, tagged("xe-2")], [PE1, tagged("xe-2.10")]),
  ...pair("whole-port", [PE1, { "interface-id": "xe-3" }]),
  ...pair("priority-tagged", [PE1, { "interface-id": "xe-4", connection: priorityTagged }]),
  ...pair("termination-point", [PE1, { connection: { ...dot1q(10), "l2-termination-point": "xe-5" } }]),
  ...pair("lag-member-as-port", [PE1, lag], [PE1, tagged("xe-6")]),

  circuit("edge-2", "by-inventory-name", "xe-7"),
  l3vpn("circuit-under-inventory-name-1", PE2, onCircuit("by-inventory-name", "edge-2")),
  l3vpn("circuit-under-inventory-name-2", PE2, { "interface-id": "xe-7", connection: dot1q(10, "type") }),

  circuit(PE3, "shared", "xe-8"),
  l3vpn("one-circuit-1", PE3, onCircuit("shared", PE3)),
  l3vpn("one-circuit-2", PE3, onCircuit("shared", PE3)),
  evpn("one-circuit-3", PE3, onCircuit("shared", PE3)),

  bearerDocument({ name: "fibre" }),
  request("one-bearer-vlan-1"),
  request("one-bearer-vlan-2"),

  l3Document(twoVrfs),
  l3Document(twoHubs),
];
