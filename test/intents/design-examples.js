// Designs that cannot come up, each beside one that can, and designs that only look wrong.

import { circuitRef, networkDocument, onCircuit, requestDocument } from "../support/circuits.js";
import {
  AUTO,
  common,
  dot1q,
  family,
  l2Document,
  l2Node,
  l2Service,
  l3Document,
  l3Node,
  l3Service,
  onSegment,
  PE1,
  PE2,
  PE3,
  pseudowires,
  segmentDocument,
  staticIpv4,
  targets,
} from "../support/intents.js";
import { accessPath, BLUE, circuitPath, GOLD, nodePath, REQUESTS } from "../support/paths.js";

const PES = [PE1, PE2, PE3, "192.0.2.4"];
const AUTOMATIC = { "rd-auto-suffix": AUTO, "wirebook-allocation:rt-auto": AUTO };
const [RT1, RT2] = ["0:64500:901", "0:64500:902"];

const nodesOf = (build, nodes) => nodes.map((node, at) => build(`pe${at + 1}`, PES[at], node));
const l2 = (members, ...nodes) => l2Document(l2Service("gold", { ...members, nodes: nodesOf(l2Node, nodes) }));
const l3With = (members, ...nodes) =>
  l3Document(l3Service("blue", { profile: AUTOMATIC, ...members, nodes: nodesOf(l3Node, nodes) }));
const l3 = (...nodes) => l3With({}, ...nodes);
/** A node with the accesses a, b and so on. */
const site = (...accesses) => ({ accesses: accesses.map((access, at) => ({ id: "abc"[at], ...access })) });

const ldp = (type, members) => ({ "vpn-type": common(type), "signaling-type": common("ldp-signaling"), ...members });
const bgp = (type, members) => ({
  "vpn-type": common(type),
  "signaling-type": common("bgp-signaling"),
  profile: AUTOMATIC,
  ...members,
});
const topology = (name) => ({ "vpn-service-topology": common(name) });
const role = (name) => ({ role: common(`${name}-role`) });
const peers = (...addresses) => pseudowires(...addresses.map((address) => [address, "1"]));
const signalling = (node, members) => ({
  "signaling-option": { "ldp-or-l2tp": { ...node["signaling-option"]?.["ldp-or-l2tp"], ...members } },
});
const ranked = (...addresses) =>
  signalling(
    {},
    { "pw-peer-list": addresses.map((address, at) => ({ "peer-addr": address, "vc-id": "1", "pw-priority": at })) },
  );
const ce = (id, remote) => ({ "ce-id": id, "remote-ce-id": remote });
const vsi = (local, remote, members) => ({
  "vpws-service-instance": { "local-vpws-service-instance": local, "remote-vpws-service-instance": remote },
  ...members,
});
const tagged = (operations) => ({
  encapsulation: { "encap-type": common("dot1q"), dot1q: { "cvlan-id": 5, "tag-operations": operations } },
});
const NO_VLAN = { encapsulation: { type: common("dot1q") } };
const bridged = (access) => l2(bgp("mpls-evpn"), site(access));

const ip = staticIpv4;
const LINK = ip("10.0.0.1", 30, "10.0.0.2");
const ipv6 = (local, length, members) => ({
  "ip-connection": { ipv6: { "local-address": local, "prefix-length": length, ...members } },
});
const customers = (...addresses) => ({
  "address-allocation-type": "ietf-l3vpn-ntw:static-address",
  address: addresses.map((address, at) => ({ "address-id": `${at}`, "customer-address": address })),
});
const lan = (members) => ({
  "ip-connection": { ipv4: { "local-address": "10.0.0.1", "prefix-length": 29, ...members } },
});
const routing = (name, body) => ({
  "routing-protocols": { "routing-protocol": [{ id: "r", type: common(`${name}-routing`), [name]: body }] },
});
const route = (list, hop) =>
  routing("static", { "cascaded-lan-prefixes": { [list]: [{ lan: "10.5.0.0/16", "next-hop": hop }] } });
const kind = (name, members) => ({ "vpn-network-access-type": common(name), ...members });
const irb = (l2vpn) => kind("irb", { connection: { "l2vpn-id": l2vpn }, ...ip("10.0.0.1", 24) });
const circuits = (...list) => networkDocument({ circuits: list });
const circuit = (members) => circuits({ name: "ac", ...members });
const request = (members) => requestDocument([{ name: "ac", ...members }]);
const listing = (references, accesses) => ({
  "vpn-network-accesses": { ...references, "vpn-network-access": accesses },
});
const multicast = (rp, tree = "asm") => ({
  profile: { ...AUTOMATIC, multicast: { "tree-flavor": common(`${tree}-tree-type`), rp } },
});
const MAPPING = { "rp-group-mappings": { "rp-group-mapping": [{ id: 1, "rp-address": "10.9.9.9" }] } };
const profiles = (...list) => ({ "vpn-instance-profiles": { "vpn-instance-profile": list } });
const vrf = (id, target) => ({
  "profile-id": id,
  "rd-auto": AUTO,
  "address-family": [family("ipv4", { targets: targets(target) })],
});
const activating = (...ids) => ({
  "active-vpn-instance-profiles": { "vpn-instance-profile": ids.map((id) => ({ "profile-id": id })) },
});
const crossed = (imported, exported) => ({
  "bgp-auto-discovery": {
    "vpn-target": [
      { id: 1, "route-target-type": "import", "route-targets": imported.map((target) => ({ "route-target": target })) },
      { ...targets(exported, "export")[0], id: 2 },
    ],
  },
});
const twoHubs = (name, imported) =>
  l2(
    bgp("mpls-evpn", { ...topology(name), "bgp-ad-enabled": true, profile: { "rd-auto-suffix": AUTO } }),
    { ...role("hub"), ...crossed([RT1, RT2], RT1) },
    { ...role("hub"), ...crossed(imported, RT1) },
    { ...role("spoke"), ...crossed([RT1], RT2) },
  );

const rate = (list, members, type = "port") => ({
  service: { "svc-pe-to-ce-bandwidth": { [list]: [{ "bw-type": common(`bw-per-${type}`), ...members }] } },
});
const l2Rate = (members, type) => rate("pe-to-ce-bandwidth", members, type);
const lag = (lacp, ...links) => ({
  connection: {
    "lag-interface": {
      lacp: { ...lacp, "member-link-list": { "member-link": links.map((link, at) => ({ name: `ge${at}`, ...link })) } },
    },
  },
});
const period = (stop) => ({ "requested-start": "2030-01-01T12:00:00Z", "requested-stop": stop });

const [A2, A3, AC, REQUEST] = [
  accessPath(GOLD, "pe1", "a"),
  accessPath(BLUE, "pe1", "a"),
  circuitPath("ac"),
  `${REQUESTS}/ac=ac`,
];
const FAR3 = accessPath(BLUE, "pe2", "a");
const ROUTING = "routing-protocols/routing-protocol=r";
const PER_PORT = "ietf-vpn-common%3Abw-per-port";
const L2_RATE = `${A2}/service/svc-pe-to-ce-bandwidth/pe-to-ce-bandwidth`;
const OPTION = `${nodePath(GOLD, "pe2")}/signaling-option`;

/** [rule, what is wrong, the one path that is blamed, a document made from the two values, failing, sound] */
// biome-ignore format: a table
export const FAULTS = [
  ["no-role", "an L2VPN node", nodePath(GOLD, "pe2"), (it) => l2(bgp("mpls-evpn", topology("hub-spoke")), role("hub"), it), {}, role("spoke")],
  ["no-role", "an L3VPN profile", nodePath(BLUE, "pe1"), (it) => l3With({ ...topology("hub-spoke-disjoint"), profile: { ...AUTOMATIC, ...role(it) } }, {}), "any-to-any", "hub"],
  ["hubs-apart", "a hub that imports only spokes", nodePath(GOLD, "pe2"), (it) => twoHubs("hub-spoke", it), [RT2], [RT1, RT2]],
  ["hubs-apart", "unless they are to be disjoint", nodePath(GOLD, "pe2"), (it) => twoHubs(it, [RT2]), "hub-spoke", "hub-spoke-disjoint"],
  ["no-rd", "no-rd in a VPN of two PEs", nodePath(BLUE, "pe1"), (it) => l3({ active: { "no-rd": [null] } }, ...it), [{}], []],

  ["no-full-mesh", "a site with no pseudowire", nodePath(GOLD, "pe3"), (it) => l2(ldp("vpls", topology("hub-spoke")), { ...role("hub"), ...peers(PE2, ...it) }, { ...role("spoke"), ...peers(PE1) }, { ...role("spoke"), ...(it.length > 0 && peers(PE1)) }), [], [PE3]],
  ["no-full-mesh", "a missing peer", nodePath(GOLD, "pe3"), (it) => l2(ldp("vpls"), peers(PE2, PE3), peers(PE1, PE3), peers(...it)), [PE1], [PE1, PE2]],
  ["no-full-mesh", "PEs that have only names", nodePath(GOLD, "pe3"), (it) => l2(ldp("vpls"), ...[[PE2, PE3], [PE1, PE3], it].map((list, at) => ({ "ne-id": `site-${at}`, ...peers(...list) }))), [PE1], [PE1, PE2]],
  ["pw-type-mismatch", "under LDP", `${OPTION}/ldp-or-l2tp/pw-type`, (it) => l2(ldp("vpws"), ...[[PE2, "ethernet"], [PE1, it]].map(([peer, type]) => signalling(peers(peer), { "pw-type": `ietf-l2vpn-ntw:${type}` }))), "ethernet-tagged", "ethernet"],
  ["pw-type-mismatch", "under BGP", `${OPTION}/pw-encapsulation-type`, (it) => l2(bgp("vpls"), ...["vpls", it].map((type) => ({ "signaling-option": { "pw-encapsulation-type": `iana-bgp-l2-encaps:${type}` } }))), "ethernet-tagged-mode", "vpls"],
  ["agi-mismatch", "two groups", `${OPTION}/ldp-or-l2tp/agi`, (it) => l2(ldp("vpls"), signalling(peers(PE2), { agi: "0:64500:1" }), signalling(peers(PE1), { agi: it })), "0:64500:2", "0:64500:1"],
  ["no-ce-id", "a BGP VPWS", A2, (it) => l2(bgp("vpws"), site(ce(it)), site(ce(2))), undefined, 1],
  ["ce-id-out-of-range", "a remote CE", `${A2}/remote-ce-id`, (it) => l2(bgp("vpws"), { "signaling-option": { "ce-range": 4 }, ...site(ce(1, it)) }, site(ce(it, 1))), 5, 4],
  ["unknown-remote-ce", "a CE that is not there", `${A2}/remote-ce-id`, (it) => l2(bgp("vpws"), site(ce(1, 2)), site(ce(it, 1))), 3, 2],
  ["too-many-ends", "peers that are not ranked", GOLD, (it) => l2(ldp("vpws"), { ...it(PE2, PE3), ...site({}) }, ...[0, 1].map(() => ({ ...peers(PE1), ...site({}) }))), peers, ranked],
  ["too-many-ends", "two PEs that share no segment", GOLD, (it) => ({ ...segmentDocument({ name: "es", "esi-auto": AUTO }), ...l2(bgp("vpws-evpn"), site(vsi(1, 2, it)), site(vsi(1, 2, it)), site(vsi(2, 1))) }), {}, onSegment("es")],
  ["no-vsi", "no remote VSI", A2, (it) => l2(bgp("vpws-evpn"), site(vsi(1, it)), site(vsi(2, 1))), undefined, 2],
  ["no-vni", "a VXLAN EVPN", GOLD, (it) => l2(bgp("vxlan-evpn", { "wirebook-allocation:vni-auto": it }), {}), undefined, AUTO],
  ["no-vni", "unless a circuit has one", GOLD, (it) => ({ ...circuit({ "l2-connection": { "l2-tunnel-service": { type: "ietf-ac-common:vxlan", vxlan: { "vni-id": 7 } } } }), ...l2(bgp("vxlan-evpn"), site(it)) }), {}, onCircuit("ac")],
  ["missing-tag", "translate", `${A2}/connection/encapsulation/dot1q/tag-operations`, (it) => bridged({ connection: tagged({ translate: [null], "tag-1": it }) }), undefined, 6],
  ["missing-tag", "push on a circuit", `${AC}/l2-connection/encapsulation/dot1q/tag-operations`, (it) => circuit({ "l2-connection": tagged({ [it]: [null] }) }), "push", "pop"],
  ["missing-tag", "dot1q in an L2VPN", `${A2}/connection/encapsulation`, (it) => bridged({ connection: dot1q(it) }), undefined, 5],
  ["missing-tag", "unless the circuit has the VLAN", `${A3}/connection/encapsulation`, (it) => ({ ...circuit({ "l2-connection": dot1q(it) }), ...l3(site({ ...onCircuit("ac"), connection: NO_VLAN })) }), undefined, 5],

  ["duplicate-address", "a PE's at two sites", `${FAR3}/ip-connection/ipv4/local-address`, (it) => l3(site(LINK), site(ip(it, 30))), "10.0.0.1", "10.0.0.5"],
  ["duplicate-address", "one site's customer as another's PE", `${FAR3}/ip-connection/ipv4/local-address`, (it) => l3(site(LINK), site(ip(it, 30))), "10.0.0.2", "10.0.0.6"],
  ["duplicate-address", "a customer's, unless both PEs are on its LAN", `${FAR3}/ip-connection/ipv4/address=1/customer-address`, (it) => l3(site(ip("10.0.0.2", 24, "10.0.0.9")), site(ip("10.0.0.3", it, "10.0.0.9"))), 25, 24],
  ["duplicate-address", "a circuit's, from its parent", A3, (it) => ({ ...circuits({ name: "parent", ...ip(it, 30) }, { name: "ac", "parent-ref": circuitRef("parent") }), ...l3Document(l3Service("blue", { profile: AUTOMATIC, nodes: [l3Node("a-first", PE2, site(LINK)), l3Node("pe1", PE1, site(onCircuit("ac")))] })) }), "10.0.0.1", "10.0.0.5"],
  ["duplicate-address", "a circuit that the node lists", `${nodePath(BLUE, "pe2")}/vpn-network-accesses`, (it) => ({ ...request(ip(it, 30)), ...l3(site(LINK), listing({ "ietf-ac-glue:ac-svc-ref": ["ac"] })) }), "10.0.0.1", "10.0.0.5"],
  ["duplicate-address", "IRBs, unless on one L2VPN", `${FAR3}/ip-connection/ipv4/local-address`, (it) => ({ ...l2Document(l2Service("gold"), l2Service("silver")), ...l3(site(irb("gold")), site(irb(it))) }), "silver", "gold"],
  ["duplicate-address", "loopbacks, unless an anycast RP", `${FAR3}/ip-connection/ipv4/local-address`, (it) => l3With(it, ...[0, 1].map(() => site(kind("loopback", ip("10.9.9.9", 32))))), {}, multicast(MAPPING)],
  ["duplicate-address", "unless no route target joins the VRFs", `${FAR3}/ip-connection/ipv6/local-address`, (it) => l3With(profiles(vrf("p", RT1), vrf("q", it)), ...["p", "q", "p", "q"].map((id, at) => ({ ...activating(id), ...(at < 2 && site(ipv6("2001:db8::1", 64))) }))), RT1, RT2],
  ["subnet-overlap", "two circuits of one VRF", accessPath(BLUE, "pe1", "b"), (it) => ({ ...circuits({ name: "ac", ...ip("10.0.0.1", 24) }, { name: "other", ...ip(it, 30) }), ...l3(site(onCircuit("ac"), onCircuit("other"))) }), "10.0.0.5", "10.0.1.5"],
  ["subnet-overlap", "unless in two VRFs", `${accessPath(BLUE, "pe1", "b")}/ip-connection/ipv4`, (it) => l3With(profiles(vrf("p", RT1), vrf("q", RT2)), { ...activating("p", "q"), ...site({ ...LINK, "vpn-instance-profile": "p" }, { ...LINK, "vpn-instance-profile": it }) }), "p", "q"],
  ["not-a-host-address", "the network address, unless in a /31", `${A3}/ip-connection/ipv4/local-address`, (it) => l3(site(ip("10.0.0.0", it, "10.0.0.1"))), 30, 31],
  ["not-a-host-address", "the broadcast address", `${A3}/ip-connection/ipv4/address=1/customer-address`, (it) => l3(site(ip("10.0.0.1", it, "10.0.0.3"))), 30, 29],
  ["not-a-host-address", "IPv6 on a circuit, unless in a /127", `${AC}/ip-connection/ipv6/local-address`, (it) => circuit(ipv6("2001:db8::", it)), 126, 127],
  ["address-outside-subnet", "a VRRP address", `${A3}/${ROUTING}/vrrp/virtual-ip-address`, (it) => l3(site({ ...lan(), ...routing("vrrp", { "virtual-ip-address": [it] }) })), "10.0.0.9", "10.0.0.1"],
  ["no-primary-address", "two addresses", `${A3}/ip-connection/ipv4`, (it) => l3(site(lan({ ...customers("10.0.0.2", "10.0.0.3"), "primary-address": it }))), undefined, "0"],
  ["slaac-prefix-length", "a /56", `${A3}/ip-connection/ipv6/prefix-length`, (it) => l3(site(ipv6("2001:db8::1", it, { "address-allocation-type": "ietf-l3vpn-ntw:slaac" }))), 56, 64],
  ...[["with multihop", { multihop: 2 }], ["internal", { "peer-as": 64500 }], ["on the link", { neighbor: ["10.0.0.2"] }]].map(([what, sound]) =>
    ["bgp-neighbor-off-link", `unless ${what}`, `${A3}/${ROUTING}/bgp/neighbor`, (it) => l3(site({ ...LINK, ...routing("bgp", { "peer-as": 64501, neighbor: ["10.9.9.9"], ...it }) })), {}, sound]),
  ["bgp-neighbor-off-link", "unless link-local", `${A3}/${ROUTING}/bgp/neighbor`, (it) => l3(site({ ...ipv6("2001:db8::1", 64, customers("fe80::2")), ...routing("bgp", { "peer-as": 64501, neighbor: [it] }) })), "2001:db8:1::2", "fe80::2"],
  ["bgp-neighbor-off-link", "a circuit's, by its peer group", `${AC}/${ROUTING}/bgp/neighbor=10.9.9.9`, (it) => circuit({ ...ip("10.0.0.1", 30), ...routing("bgp", { "peer-groups": { "peer-group": [{ name: "g", "peer-as": 64501, multihop: it }] }, neighbor: [{ "remote-address": "10.9.9.9", "peer-as": 64501, "peer-group": "g" }] }) }), 1, 2],
  ["bgp-neighbor", "a request's", `${REQUEST}/${ROUTING}/bgp/neighbor=1`, (it) => request({ ...ip("10.0.0.1", 30), ...routing("bgp", { neighbor: [{ id: "1", "remote-address": it }] }) }), "10.0.0.1", "10.9.9.9"],
  ["next-hop-is-pe", "the address of the access's circuit", `${A3}/${ROUTING}/static/cascaded-lan-prefixes/ipv4-lan-prefixes=10.5.0.0%2F16,10.0.0.1`, (it) => ({ ...circuit(ip(it, 30)), ...l3(site({ ...onCircuit("ac"), ...route("ipv4-lan-prefixes", "10.0.0.1") })) }), "10.0.0.1", "10.0.0.2"],
  ["next-hop-is-pe", "on a circuit", `${AC}/${ROUTING}/static/cascaded-lan-prefixes/ipv4-lan-prefix=10.5.0.0%2F16,10.0.0.1`, (it) => circuit({ ...ip("10.0.0.1", 30), ...route("ipv4-lan-prefix", it) }), "10.0.0.1", "10.0.0.2"],
  ["rip-timers", "updates too rare for the default expiry", `${A3}/${ROUTING}/rip/timers`, (it) => l3(site(routing("rip", { timers: { "update-interval": it } }))), 61, 60],
  ["carriers-carrier-routing", "labels by BGP over RIP", `${A3}/service/carriers-carrier/signaling-type`, (it) => l3(site({ ...routing("rip"), service: { "carriers-carrier": { "signaling-type": it } } })), "bgp", "ldp"],
  ...[["a mapping", multicast(MAPPING)], ["Auto-RP", multicast({ "rp-discovery": { "rp-discovery-type": common("auto-rp") } })], ["SSM", multicast(undefined, "ssm")]].map(([what, sound]) =>
    ["no-rp-mapping", `unless with ${what}`, `${BLUE}/vpn-instance-profiles/vpn-instance-profile=main/multicast`, (it) => l3With(it, {}, {}), multicast(), sound]),

  ["stop-before-start", "a request, by time and not by text", `${REQUEST}/requested-stop`, (it) => request(period(it)), "2030-01-01T13:00:00+02:00", "2030-01-01T11:00:00-02:00"],
  ["stop-before-start", "a bearer", "/ietf-bearer-svc:bearers/bearer=b/requested-stop", (it) => ({ "ietf-bearer-svc:bearers": { bearer: [{ name: "b", ...period(it) }] } }), "2029-01-01T00:00:00Z", "2031-01-01T00:00:00Z"],
  ["test-only-used", "a service on a feasibility check", nodePath(BLUE, "pe1"), (it) => ({ ...requestDocument([{ name: "probe", ...it }]), ...l3(site({ "ietf-ac-glue:ac-svc-ref": "probe" })) }), { "test-only": [null] }, {}],
  ["cir-above-pir", "by number and not by text", `${L2_RATE}=${PER_PORT}/cir`, (it) => bridged(l2Rate({ cir: it, pir: "900" })), "1000", "900"],
  ["cir-above-pir", "a class of a request", `${REQUEST}/service/svc-pe-to-ce-bandwidth/bandwidth=ietf-vpn-common%3Abw-per-cos/cos=1/cir`, (it) => request(rate("bandwidth", { cos: [{ "cos-id": 1, cir: it, pir: "900" }] }, "cos")), "901", "90"],
  ["pir-above-cir-and-eir", "too small an EIR", `${L2_RATE}=${PER_PORT}/pir`, (it) => bridged(l2Rate({ cir: "600", eir: it, pir: "900" })), "299", "300"],
  ["cir-above-link", "two members of 1 Gbit/s", A2, (it) => bridged({ ...lag({}, { speed: 1000 }, { speed: 1000 }), ...l2Rate({ cir: it }) }), "2000000001", "2000000000"],
  ["cir-above-link", "classes together, unless no speed is written", A2, (it) => bridged({ ...lag({ speed: it }, {}), ...l2Rate({ cos: [1, 2].map((id) => ({ "cos-id": id, cir: "60000000" })) }, "cos") }), 100, undefined],
  ["cir-above-link", "an L3VPN on a circuit", A3, (it) => ({ ...circuit(rate("bandwidth", { cir: "1000" })), ...l3(site({ ...onCircuit("ac"), service: { [`${it}-bandwidth`]: "1001" } })) }), "pe-to-ce", "ce-to-pe"],
  ["mtu-above-link", "a profile's against the least member's", A2, (it) => l2(bgp("mpls-evpn", { profile: { ...AUTOMATIC, "svc-mtu": 9000 } }), site(lag({}, { "link-mtu": 10000 }, { "link-mtu": it }))), 1500, 9000],
  ["mtu-above-link", "an L3VPN on a circuit", A3, (it) => ({ ...circuit({ service: { mtu: 1500 } }), ...l3(site({ ...onCircuit("ac"), service: { mtu: it } })) }), 1501, 1500],
  ["lag-too-few-links", "three of two", `${A2}/connection/lag-interface/lacp/mini-link-num`, (it) => bridged(lag({ "mini-link-num": it }, {}, {})), 3, 2],
];

// biome-ignore format: a table
export const SOUND = [
  ["an H-VPLS", l2(ldp("vpls"), peers(PE2, PE3), peers(PE1), signalling(peers(PE1), { "t-ldp-pw-type": "ietf-l2vpn-ntw:hvpls", qinq: { "s-tag": 1, "c-tag": 1 } }))],
  ["an LDP VPLS with auto-discovery", l2(ldp("vpls", { "bgp-ad-enabled": true, profile: AUTOMATIC }), {}, {}, {})],
  ["a switched pseudowire", l2(ldp("vpws"), { ...peers(PE2), ...site({}) }, peers(PE1, PE3), { ...peers(PE2), ...site({}) })],
  ["two lines in one VPWS-EVPN", l2(bgp("vpws-evpn"), site(vsi(1, 2), vsi(3, 4)), site(vsi(2, 1)), site(vsi(4, 3)))],
  ["a VRF with no-rd and no targets on one PE", l3With({ profile: { "no-rd": [null] } }, site(LINK))],
  ["such a VRF beside a VPN, with the same addresses", l3With(profiles(vrf("p", RT1), { "profile-id": "local", "no-rd": [null] }), { ...activating("p"), ...site(LINK) }, { ...activating("p", "local"), ...site({ ...LINK, "vpn-instance-profile": "local" }) })],
  ["VRRP", l3(...["10.0.0.2", "10.0.0.3"].map((local) => site({ ...ip(local, 24, "10.0.0.9"), ...routing("vrrp", { "virtual-ip-address": ["10.0.0.1"] }) })))],
  ["fe80::1 on every link", l3(site(ipv6("fe80::1", 64, customers("fe80::2"))), site(ipv6("fe80::1", 64, customers("fe80::2"))))],
  ["the last address of an IPv6 subnet", l3(site(ipv6("2001:db8::1", 126, customers("2001:db8::3"))))],
  ["an access that repeats its circuit's addresses", { ...circuit(ip("10.0.0.1", 30)), ...l3(site({ ...onCircuit("ac"), ...LINK })) }],
  ["a node that lists a request, its circuit and that circuit's parent, and repeats them in an access", {
    ...request(ip("10.0.0.1", 30)),
    ...circuits({ name: "parent", "svc-ref": "ac", ...ip("10.0.0.1", 30) }, { name: "ac", "parent-ref": circuitRef("parent"), "l2-connection": dot1q(5) }),
    ...l3(listing({ "ietf-ac-glue:ac-svc-ref": ["ac"], "ietf-ac-glue:ac-ntw-ref": ["parent", "ac"].map((name) => circuitRef(name)) }, [{ id: "a", ...LINK }])),
  }],
  ["a request that leaves its VLAN to the provider", { ...request({ "l2-connection": NO_VLAN }), ...l3(site({ "ietf-ac-glue:ac-svc-ref": "ac" })) }],
];
