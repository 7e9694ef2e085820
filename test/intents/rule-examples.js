// For each rule: [rule, what is wrong, the end of the path that is blamed, a document made from the two values, failing, passing].

import { circuitRef, networkDocument, requestDocument } from "../support/circuits.js";
import {
  AUTO,
  common,
  dot1q,
  family,
  l2Access,
  l2Document,
  l2Node,
  l2Service,
  l3Document,
  l3Node,
  l3Service,
  PE1,
  PE2,
  pseudowires,
  segmentDocument,
  staticIpv4,
  targets,
} from "../support/intents.js";

const RT = "0:64500:1";
const BGP = { "rd-auto": AUTO, "vpn-target": targets(RT) };
const L3_BGP = { "rd-auto": AUTO, "address-family": [family("ipv4", { targets: targets(RT) })] };

/** An L2VPN with a node for each of `nodes`. */
const l2 = (members, ...nodes) =>
  l2Document(
    l2Service("gold", {
      ...members,
      nodes: nodes.length > 0 ? nodes.map((node, at) => l2Node(`pe${at + 1}`, [PE1, PE2][at], node)) : undefined,
    }),
  );
const evpn = (type, members) => ({ "vpn-type": common(type), profile: BGP, ...members });
const signaled = (signaling, members) => ({ "signaling-type": common(`${signaling}-signaling`), ...members });
const l3 = (accesses, profile = L3_BGP) =>
  l3Document(l3Service("blue", { profile, nodes: [l3Node("pe1", PE1, { accesses })] }));
const routed = (bgp) =>
  l3([
    {
      id: "a",
      ...staticIpv4("10.0.0.1", 30),
      "routing-protocols": {
        "routing-protocol": [{ id: "1", type: common("bgp-routing"), bgp: { "peer-as": 64501, ...bgp } }],
      },
    },
  ]);
const pool = (start, end) => ({
  "customer-addresses": { "address-pool": [{ "pool-id": "p", "start-address": start, "end-address": end }] },
});
const vsis = (vsi) => ({ accesses: [{ id: "a", "vpws-service-instance": vsi }] });
const given = (local, remote) => vsis({ "local-vpws-service-instance": local, "remote-vpws-service-instance": remote });
const aii = (saii, taii) => ({ "signaling-option": { "ldp-or-l2tp": { saii, "remote-targets": [{ taii }] } } });
const grouped = (precedence, module = "ietf-l2vpn-ntw") => [{ "group-id": "g", precedence: `${module}:${precedence}` }];
const esi = (value, type) =>
  segmentDocument({
    name: "es",
    "esi-type": `ietf-ethernet-segment:esi-type-${type}`,
    "ethernet-segment-identifier": value,
  });
const onSegment = (lacp) => ({
  accesses: [
    {
      id: "a",
      connection: { "lag-interface": { lacp: { "system-id": "00:00:5e:00:53:01", "admin-key": 1, ...lacp } } },
      group: [{ "group-id": "g", "ethernet-segment-identifier": "es" }],
    },
  ],
});
const multihomed = (lacp) => ({
  ...segmentDocument({ name: "es" }),
  ...l2(evpn("mpls-evpn"), onSegment(), onSegment(lacp)),
});
const spokes = (imported) => ({
  "vpn-service-topology": common("hub-spoke"),
  profile: { "rd-auto": AUTO, "vpn-target": [...targets(RT, "export"), { ...targets(imported, "import")[0], id: 2 }] },
});
const role = (name) => ({ role: common(`${name}-role`) });
const option = (members) => ({ "signaling-option": members });
const rdAndTargets = (value) => ({ "bgp-auto-discovery": { "vpn-target": targets(value) } });

// biome-ignore format: a table
export const ERRORS = [
  ...["vpws-evpn", "pbb-evpn", "mpls-evpn", "vxlan-evpn"].flatMap((type) => ["ldp", "l2tp"].map((signaling) =>
    ["signaling-type", `${type} with ${signaling}`, "/signaling-type", (it) => l2(evpn(type, signaled(it))), signaling, "bgp"])),
  ["signaling-option", "LDP peers under BGP", "/signaling-option", (it) => l2(signaled(it), pseudowires([PE2, "1"])), "bgp", "ldp"],
  ["signaling-option", "LDP peers under L2TP", "/signaling-option", (it) => l2(signaled(it), pseudowires([PE2, "1"])), "l2tp", "ldp"],
  ["signaling-option", "L2TP settings under LDP", "/signaling-option", (it) => l2(signaled(it, { "vpn-type": common("vpws") }), option({ "ldp-or-l2tp": { "router-id": PE1 } })), "ldp", "l2tp"],
  ["signaling-option", "BGP settings under LDP", "/signaling-option", (it) => l2(signaled(it), option({ "ce-range": 4 })), "ldp", "bgp"],
  ["signaling-option", "EVPN settings in a VPLS", "/signaling-option", (it) => l2(evpn(it), option({ "evpn-policies": { "ingress-replication": true } })), "vpls", "mpls-evpn"],
  ["signaling-option", "VPWS settings in an EVPN", "/signaling-option", (it) => l2(evpn(it), option({ "ce-range": 4 })), "vpws-evpn", "vpws"],
  ["lacp-agreement", "two keys", "/lacp", (it) => multihomed({ "admin-key": it }), 2, 1],
  ["lacp-agreement", "two system ids", "/lacp", (it) => multihomed({ "system-id": `00:00:5e:00:53:${it}` }), "02", "01"],
  ["esi-reserved", "all zeros", "/ethernet-segment-identifier", (it) => esi(`${"00:".repeat(9)}${it}`, "0-operator"), "00", "01"],
  ["esi-reserved", "all FF", "/ethernet-segment-identifier", (it) => esi(`${it}${":ff".repeat(9)}`, "0-operator"), "ff", "00"],
  ["esi-type", "another first octet", "/ethernet-segment-identifier", (it) => esi(`${it}:00:00:5e:00:53:01:00:01:00`, "1-lacp"), "03", "01"],
  ...["before", "after"].map((order) => ["own-profile", `the profile of a service that comes ${order} it`, "=theirs/profile-id", (it) => {
    const other = l3Service("other", { profile: { "profile-id": "theirs" } });
    const own = l3Service("blue", { profile: L3_BGP, nodes: [l3Node("pe1", PE1, { active: { "profile-id": it } })] });
    return order === "before" ? l3Document(other, own) : l3Document(own, other);
  }, "theirs", "main"]),
  ["own-profile", "an access with another node's profile", "/vpn-instance-profile", (it) => l3Document(
    l3Service("blue", { nodes: [l3Node("pe1", PE1, { accesses: [{ id: "a", "vpn-instance-profile": it }] }), l3Node("pe2", PE2, { active: { "profile-id": "spare" } })],
      "vpn-instance-profiles": { "vpn-instance-profile": [{ "profile-id": "main" }, { "profile-id": "spare" }] } })), "spare", "main"],
  ...[["svlan-id", 0, 1], ["cvlan-id", 4095, 4094]].map(([leaf, ...values]) =>
    ["vlan-range", `a QinQ ${leaf}`, `/${leaf}`, (it) => l3([{ id: "a", connection: { encapsulation: { type: common("qinq"), qinq: { "svlan-id": 1, "cvlan-id": 1, [leaf]: it } } } }]), ...values]),
  ["vlan-range", "a multicast mapping", "/vlan-id", (it) => l2({}, { accesses: [{ id: "a", service: { "broadcast-unknown-unicast-multicast": { "multicast-gp-address-mapping": [{ id: 1, "vlan-id": it, "mac-gp-address": "01:00:5e:00:00:01" }] } } }] }), 5000, 50],
  ["customer-address", "on an access", "/customer-address", (it) => l3([{ id: "a", ...staticIpv4("10.0.0.1", 30, it) }]), "10.0.0.1", "10.0.0.2"],
  ["customer-address", "in IPv6", "/customer-address", (it) => l3([{ id: "a", "ip-connection": { ipv6: { "local-address": "2001:db8::1", "prefix-length": 64, "address-allocation-type": "ietf-l3vpn-ntw:static-address", address: [{ "address-id": "1", "customer-address": it }] } } }]), "2001:db8::1", "2001:db8::2"],
  ["customer-address", "against a group profile's", "/customer-address", (it) => requestDocument([{ name: "ac", "group-profile-ref": ["p"], ...staticIpv4(undefined, 0, it, "ietf-ac-common") }], [{ name: "p", ...staticIpv4("10.0.0.1", 30) }]), "10.0.0.1", "10.0.0.2"],
  ["customer-address", "within a group profile", "/customer-address", (it) => requestDocument(undefined, [{ name: "p", ...staticIpv4("10.0.0.1", 30, it, "ietf-ac-common") }]), "10.0.0.1", "10.0.0.2"],
  ["address-pool-order", "on an access, by number and not by text", "/address-pool=p", (it) => l3([{ id: "a", "ip-connection": { ipv4: { "address-allocation-type": "ietf-l3vpn-ntw:provider-dhcp", ...pool(...it) } } }]), ["10.0.0.10", "10.0.0.9"], ["10.0.0.9", "10.0.0.10"]],
  ["address-pool-order", "in IPv6", "/address-pool=p", (it) => l3([{ id: "a", "ip-connection": { ipv6: { "address-allocation-type": "ietf-l3vpn-ntw:provider-dhcp", "provider-dhcp": pool(it, "2001:db8::5") } } }]), "2001:db8::6", "2001:db8::5"],
  ["address-pool-order", "on a circuit", "/address-pool=p", (it) => networkDocument({ circuits: [{ name: "ac", "ip-connection": { ipv4: pool(it, "10.0.0.5") } }] }), "10.0.0.6", "10.0.0.5"],
  ["circuit-cycle", "its own parent", "/parent-ref", (it) => requestDocument([{ name: "a", "parent-ref": [it] }, { name: "b" }]), "a", "b"],
  ["circuit-cycle", "three network circuits", "/parent-ref", (it) => networkDocument({ circuits: [...[["a", "b"], ["b", "c"], ["c", it]].map(([name, parent]) => ({ name, "parent-ref": circuitRef(parent) })), { name: "d" }] }), "a", "d"],
  ["pool", "a pool of another kind", "/rd-auto", (it) => l2({ profile: { "rd-auto": { "rd-pool-name": it } } }), "default-esi", "default-rd"],
];

// biome-ignore format: a table
export const WARNINGS = [
  ["no-ne-id", "an L2VPN node", "=pe1", (it) => l2({}, { "ne-id": it }), undefined, PE1],
  ["no-ne-id", "an L3VPN node", "=pe1", (it) => l3Document(l3Service("blue", { profile: L3_BGP, nodes: [l3Node("pe1", it)] })), undefined, PE1],
  ["no-rd", "a BGP VPLS", "=pe1", (it) => l2(signaled("bgp", { profile: { ...BGP, "rd-auto": it } }), {}), undefined, AUTO],
  ["no-route-target", "an EVPN", "=pe1", (it) => l2(evpn("vxlan-evpn", { profile: { ...BGP, "vpn-target": it } }), {}), undefined, targets(RT)],
  ["no-route-target", "a vpn-target with no value", "=pe1", (it) => l3(undefined, { ...L3_BGP, "address-family": [family("ipv4", { targets: it })] }), [{ id: 1, "route-target-type": "both" }], targets(RT)],
  ["imports-nothing", "a node with targets of its own", "=pe2", (it) => l2(evpn("mpls-evpn", { "bgp-ad-enabled": true }), {}, rdAndTargets(it)), "0:64500:2", RT],
  ["spokes-import-spokes", "one RT for all", "=pe2", (it) => l2(spokes(it), role("spoke"), role("spoke")), RT, "0:64500:2"],
  ["no-hub", "spokes only", "=gold", (it) => l2({ "vpn-service-topology": common("hub-spoke-disjoint") }, role(it), role("spoke")), "spoke", "hub"],
  ["route-target-shared", "an L2VPN and an L3VPN", "/vpn-target=1", (it) => ({ ...l2({ profile: { "vpn-target": targets(it) } }), ...l3() }), RT, "0:64500:2"],
  ["auto-route-target-pending", "no VLAN yet", "/auto-rt-enable", (it) => l2({ "vpn-type": common("mpls-evpn"), "bgp-ad-enabled": true }, { "bgp-auto-discovery": { "auto-rt-enable": true }, accesses: it }), undefined, [l2Access("a", "eth0", 7)]],
  ["esi-pending", "no MAC yet", "=es", (it) => segmentDocument({ name: "es", "esi-type": "ietf-ethernet-segment:esi-type-3-mac", pbb: it }), undefined, { "backbone-src-mac": "00:00:5e:00:53:01" }],
  ["remote-vsi-pending", "no other end yet", "=a", (it) => l2(evpn("vpws-evpn"), vsis({ "local-vpws-service-instance": 1, "remote-vsi-auto": AUTO }), it), {}, given(2, 1)],
  ["vsi-mirror", "a wrong remote VSI", "=a", (it) => l2(evpn("vpws-evpn"), given(1, 2), given(2, it)), 3, 1],
  ["aii-mirror", "a wrong TAII", "/remote-targets=2", (it) => l2({ "vpn-type": common("vpws") }, aii(1, 2), aii(2, it)), 3, 1],
  ["mtu-mismatch", "an access against the profile", "=pe1", (it) => l2({ profile: { "svc-mtu": 1500 } }, {}, { accesses: [{ id: "a", service: { mtu: it } }] }), 9000, 1500],
  ["mtu-mismatch", "unless it is allowed", "=pe1", (it) => l2({}, ...[1500, 9000].map((mtu) => ({ ...option({ "mtu-allow-mismatch": it }), accesses: [{ id: "a", service: { mtu } }] }))), false, true],
  ["one-sided-pseudowire", "another vc-id", `/pw-peer-list=${PE2},1`, (it) => l2({}, pseudowires([PE2, "1"]), pseudowires([PE1, it])), "2", "1"],
  ["one-sided-pseudowire", "PEs that have names and no address", `/pw-peer-list=${PE2},1`, (it) => l2({}, { "ne-id": "lisbon", ...pseudowires([PE2, "1"]) }, { "ne-id": "porto", ...pseudowires([PE1, it]) }), "2", "1"],
  ["address-outside-subnet", "the next subnet", "/customer-address", (it) => l3([{ id: "a", ...staticIpv4("10.0.0.1", 30, it) }]), "10.0.0.4", "10.0.0.2"],
  ["subnet-overlap", "one inside another", "=b/ip-connection/ipv4", (it) => l3([{ id: "a", ...staticIpv4("10.0.0.1", 24) }, { id: "b", ...staticIpv4(it, 30) }]), "10.0.0.253", "10.0.1.1"],
  ["subnet-overlap", "link-local subnets aside", "=b/ip-connection/ipv6", (it) => l3(["a", "b"].map((id) => ({ id, "ip-connection": { ipv6: { "local-address": it, "prefix-length": 64 } } }))), "2001:db8::1", "fe80::1"],
  ["two-primaries", "accesses on two nodes", "/group=g", (it) => l2({}, { accesses: [{ id: "a", group: grouped("primary") }] }, { accesses: [{ id: "a", group: grouped(it) }] }), "primary", "secondary"],
  ["two-primaries", "two circuits", "/group=g", (it) => requestDocument([["a", "primary"], ["b", it]].map(([name, rank]) => ({ name, group: grouped(rank, "ietf-ac-common") }))), "primary", "secondary"],
  ["two-primaries", "unless they are two customers'", "/group=g", (it) => requestDocument([["a", "Acme"], ["b", it]].map(([name, customer]) => ({ name, "customer-name": customer, group: grouped("primary", "ietf-ac-common") }))), "Acme", "Zenith"],
  ["unknown-l2vpn", "on an access", "/l2vpn-id", (it) => ({ ...l2({}), ...l3([{ id: "a", connection: { "l2vpn-id": it } }]) }), "silver", "gold"],
  ["unknown-l2vpn", "on a circuit", "/l2vpn-id", (it) => ({ ...l2({}), ...requestDocument([{ name: "ac", "l2-connection": { "l2vpn-id": it } }]) }), "silver", "gold"],
  ["unknown-target", "a parent that is not there", "/parent-ref/ac-ref", (it) => networkDocument({ circuits: [{ name: "a", "parent-ref": circuitRef(it) }, { name: "b", "l2-connection": dot1q(1) }] }), "c", "b"],
  ["unknown-target", "half a reference", "/ietf-ac-glue:ac-ntw-ref", (it) => ({ ...networkDocument({ circuits: [{ name: "a" }] }), ...l3([{ id: "a", "ietf-ac-glue:ac-ntw-ref": it }]) }), { "ac-ref": "a" }, circuitRef("a")],
  ["bgp-neighbor", "the PE itself", "/bgp/neighbor", (it) => routed({ neighbor: [it] }), "10.0.0.1", "10.0.0.2"],
  ["bgp-timers", "a hold time below the default keepalive", "/bgp-timers", (it) => routed({ "bgp-timers": { "hold-time": it } }), 9, 0],
  ["multicast-group-order", "a range that runs backwards", "/group=1", (it) => l3(undefined, { ...L3_BGP, multicast: { rp: { "rp-group-mappings": { "rp-group-mapping": [{ id: 1, "rp-address": PE1, groups: { group: [{ id: 1, "group-start": it, "group-end": "239.1.0.0" }] } }] } } } }), "239.2.0.0", "239.0.0.0"],
  ["snooping-disabled", "static entries", "/wirebook-snooping:igmp-snooping", (it) => l2({ "wirebook-snooping:igmp-snooping": { enabled: it } }, { accesses: [{ id: "a" }], "wirebook-snooping:igmp-snooping": { "static-mrouter-access": ["a"] } }), false, true],
];
