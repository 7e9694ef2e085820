// Warnings that need an inventory, other intents or a deletion: [rule, what is wrong, the path that is blamed, a scene
// made from the two values, failing, sound]. A scene has `pes`, the documents stored `before`, and a `write` or a path
// to `remove`. `stands` is the rule that is listed afterwards, if that is another, and `names` is part of the message.
import { bearerDocument, onCircuit, requestDocument } from "../support/circuits.js";
import {
  AUTO,
  bgpService,
  common,
  dot1q,
  family,
  l2Document,
  l2Node,
  l2Service,
  l3Document,
  l3Node,
  l3Service,
  PE1,
  PE2,
  qinq,
  RT_AUTO,
  targets,
} from "../support/intents.js";
import { circuitOn, committing, evpn, homed, lag, on, segmentOn, site } from "../support/network.js";
import { accessPath, BLUE, circuitPath, GOLD, l2Path, nodePath, REQUESTS, segmentPath } from "../support/paths.js";

const A = accessPath(GOLD, "pe1", "a");
const OTHER = accessPath(l2Path("silver"), "pe1", "a");
const member = (element, port) => `${segmentPath("es")}/member=${element},${port}`;

const LISBON = {
  lisbon: {
    "router-id": PE1,
    ports: [
      { name: "ge1", speed: "1G", mtu: 1600, vlans: "100-199" },
      { name: "ae1", members: ["ge4", "ge5"] },
    ],
  },
};
const known = (write, ...before) => ({ pes: LISBON, before, write });
const beside = (first, second, firstPe, secondPe) => ({
  before: [site("silver", first, firstPe)],
  write: site("gold", second, secondPe),
  names: OTHER,
});
const requested = (name, vlan) =>
  requestDocument([{ name, "l2-connection": { ...dot1q(vlan, "type"), "bearer-reference": "bearer:b" } }]);
const customer = (name) => ({ "customer-name": name });
const paired = (port, inner) => ({ "interface-id": port, connection: qinq(inner) });
const PAIR = segmentOn(["ae1", "ae1"]);

const irb = (l2vpn) =>
  l3Document(
    l3Service("blue", {
      profile: { "rd-auto": AUTO, "address-family": [family("ipv4", { targets: targets("0:1:1") })] },
      nodes: [
        l3Node("pe1", PE1, {
          accesses: [{ id: "a", "vpn-network-access-type": common("irb"), connection: { "l2vpn-id": l2vpn } }],
        }),
      ],
    }),
  );

// biome-ignore format: a table
export const IN_A_NETWORK = [
  ["unknown-pe", "a node's", nodePath(GOLD, "pe1"), (it) => known(site("gold", on("ge1", 100), { neId: it })), PE2, PE1],
  ["unknown-pe", "a member's", member(PE2, "ae1"), (it) => known(segmentOn(it)), ["ae1", "ae1"], ["ae1"]],
  ["unknown-port", "an access's, unless a sub-interface", A, (it) => known(site("gold", on(it, 100))), "ge2", "ge1.100"],
  ["unknown-port", "unless the PE lists no ports", A, (it) => ({ pes: { [PE1]: { ports: it } }, write: site("gold", on("ge2", 100)) }), [{ name: "ge1" }], undefined],
  ["unknown-port", "a member's", member(PE1, "ae2"), (it) => known(segmentOn([it])), "ae2", "ae1"],
  ["vlan-outside-port", "an access's", A, (it) => known(site("gold", on("ge1", it))), 200, 199],
  ["vlan-outside-port", "a circuit's", circuitPath("ac"), (it) => known(circuitOn(PE1, it)), 99, 100],
  ["mtu-above-port", "an access's", A, (it) => known(site("gold", on("ge1", 100, { service: { mtu: it } }))), 1601, 1600],
  ["mtu-above-port", "a profile's", A, (it) => known(site("gold", on("ge1", 100), { profile: { "svc-mtu": it } })), 1601, 1600],
  ["mtu-above-port", "a LAG's, by its links", A, (it) => ({ pes: { [PE1]: { ports: [{ name: "ae1", members: ["ge1", "ge2"] }, { name: "ge1", mtu: 9000 }, { name: "ge2", mtu: 1600 }] } }, write: site("gold", on("ae1", 100, { service: { mtu: it } })) }), 1601, 1600],
  ["unknown-port", "unless Nokia's port:tags", A, (it) => ({ pes: { [PE1]: { ports: [{ name: "1/1/c2/1" }, { name: "et-0/0/0" }] } }, write: site("gold", on(it, 10)) }), "et-0/0/0:1", "1/1/c2/1:10"],
  ["customer-outside-port", "another customer", A, (it) => ({ pes: { [PE1]: { ports: [{ name: "ge1", customers: ["Acme "] }] } }, write: site("gold", on("ge1", 10), customer(it)), names: it }), "Zenith", "ACME"],
  ["port-oversubscribed", "two services, under two names of the PE", A, (it) => known(site("gold", on("ge1", 100, committing(it))), site("silver", on("ge1.101", 101, committing(6e8)), { neId: "lisbon" })), 4e8 + 1, 4e8],

  ["similar-port", "letter case", A, (it) => beside(on("GE1", 10), on("ge1", it)), 10, 11],
  ["similar-port", "letter case, the other way round", A, (it) => beside(on("ge1", 10), on("GE1", it)), 10, 11],
  ["similar-port", "a sub-interface", A, (it) => beside(on("ge2", 10), on(it, 10)), "ge2.10", "ge21.10"],
  ["similar-port", "a sub-interface with no encapsulation", A, (it) => beside(on("ge2.10"), on("ge2", it)), 10, 11],
  ["similar-port", "a short form", A, (it) => beside(on("TenGigE0/0/0/1", 10), on(it, 10)), "Te0/0/0/1", "Gi0/0/0/1"],
  ["similar-port", "a bundle's short form and a space", A, (it) => beside(on("BE1.10", 10), on(it, 10)), "Bundle-Ether 1", "Bundle-Ether 11"],
  ["similar-port", "Nokia's port:tags", A, (it) => beside(on("lag-1", 10), on(it)), "lag-1:10", "lag-1:*"],
  ["similar-port", "unless two breakout ports", A, (it) => beside(on("et-0/0/0:1", 10), on(it, 10)), "et-0/0/0:1.10", "et-0/0/0:2"],
  ["similar-port", "a QinQ sub-interface with no encapsulation", A, (it) => beside(paired("ge1", 5), on(it)), "ge1.100.5", "ge1.100.6"],
  ["outer-vlan-shared", "a pair within another's VLAN", A, (it) => beside(on("ge1", it), paired("ge1", 5)), 100, 1000],
  ["outer-vlan-shared", "a VLAN around another's pair", A, (it) => beside(paired("ge1", 5), on("ge1", it)), 100, 10],
  ["outer-vlan-shared", "on sub-interfaces, unless two pairs", A, (it) => beside(it, paired("ge1.2", 5)), on("ge1.1", 100), paired("ge1.1", 6)],
  ["outer-vlan-shared", "a VLAN around a sub-interface's pair", A, (it) => beside(paired("ge1.2", 5), on("ge1", it)), 100, 101],
  ["sub-interface-shared", "two VLANs", A, (it) => beside(on("ge1.7", 10), on(it, 11)), "ge1.7", "ge1.70"],
  ["sub-interface-shared", "a unit as termination point", A, (it) => beside(on("ge1.7", 10), on("ge1", 11, { connection: { ...dot1q(11), "l2-termination-point": it } })), "7", "8"],
  ["sub-interface-shared", "one with no encapsulation", A, (it) => beside(on("ge1.5000"), on(it, 11)), "ge1.5000", "ge2.5000"],
  ["whole-port-shared", "an Ethernet encapsulation", A, (it) => beside({ ...on("ge1"), connection: { encapsulation: { "encap-type": common(it) } } }, on("ge1", 10)), "ethernet-type", "untagged-int"],
  ["similar-port", "one router-id under two ne-ids", A, (it) => beside(on("ge1", 10), on("ge1", 10), { neId: "one", node: { "router-id": PE1 } }, { neId: "two", node: { "router-id": it } }), PE1, PE2],
  ["similar-port", "a network node that a circuit ties to the PE", A, (it) => ({ before: [circuitOn("lisbon", 10), site("silver", onCircuit("ac", "lisbon"))], write: site("gold", on("ge1", it)) }), 10, 11],
  ["whole-port-shared", "a VLAN on a whole port", A, (it) => beside(on("ge1"), on(it, 10)), "ge1", "ge2"],
  ["whole-port-shared", "a whole port that has a VLAN", A, (it) => beside(on("ge1", 10), on(it)), "ge1", "ge2"],
  ["whole-port-shared", "a whole port twice", A, (it) => beside(on("ge1"), on(it)), "ge1", "ge2"],
  ["lag-member-used", "a link that an access lists", A, (it) => beside(lag("ae1", 10, "ge4"), on(it, 11)), "ge4", "ae1"],
  ["lag-member-used", "a LAG over a port in use", A, (it) => beside(on("ge4", 11), lag("ae1", 10, it)), "ge4", "ge5"],
  ["lag-member-used", "a link that the inventory lists", A, (it) => known(site("gold", on(it, 10))), "ge4", "ae1"],

  ["circuit-shared", "one customer's two services", A, (it) => ({ before: [circuitOn(PE1, 10), site("silver", onCircuit("ac"), customer("Acme"))], write: site("gold", it, customer(" ACME")), names: OTHER }), onCircuit("ac"), on("ge1", 11)],
  ["circuit-shared", "services that name no customer", A, (it) => ({ before: [circuitOn(PE1, 10), site("silver", onCircuit("ac"))], write: site("gold", it), names: OTHER }), onCircuit("ac"), on("ge1", 11)],
  ["bearer-vlan-shared", "two requests", `${REQUESTS}/ac=two`, (it) => ({ before: [bearerDocument({ name: "b" }), requested("one", 10)], write: requested("two", it), names: `${REQUESTS}/ac=one` }), 10, 11],
  ["circuit-on-other-pe", "another address", A, (it) => ({ before: [circuitOn(it, 10)], write: site("gold", onCircuit("ac", it)) }), PE2, PE1],
  ["circuit-on-other-pe", "another PE of the inventory", A, (it) => ({ pes: { lisbon: { "router-id": PE1 }, porto: {} }, before: [circuitOn(it, 10)], write: site("gold", onCircuit("ac", it)) }), "porto", "lisbon"],
  ["circuit-vlan-mismatch", "another VLAN", `${A}/connection/encapsulation`, (it) => ({ before: [circuitOn(PE1, 10)], write: site("gold", { ...onCircuit("ac"), connection: dot1q(it) }) }), 11, 10],

  ["segment-mismatch", "an access that names none", A, (it) => ({ before: [segmentOn(["ae1"])], write: evpn([it("ae1", 10)]), names: segmentPath("es") }), on, homed],
  ["segment-mismatch", "an access on another port", A, (it) => ({ before: [segmentOn(["ae1"])], write: evpn([homed(it, 10)]) }), "ae2", "ae1"],
  ["segment-mismatch", "an access on a PE that is no member", accessPath(GOLD, "pe2", "a"), (it) => ({ before: [segmentOn(it, "single-active")], write: evpn([homed("ae1", 10), homed("ae1", 10)]), names: PE2 }), ["ae1"], ["ae1", "ae1"]],
  ["segment-mismatch", "a new member under an access", member(PE1, "ae1"), (it) => ({ before: [evpn([on("ae1", 10)])], write: segmentOn([it]), names: A, stands: ["segment-mismatch", A] }), "ae1", "ae2"],
  ["segment-vlan-missing", "a PE with no access", A, (it) => ({ before: [PAIR], write: evpn(it.map((vlan) => homed("ae1", vlan))), names: PE2 }), [10], [10, 10]],
  ["segment-vlan-missing", "two VLANs, unless single-active", A, (it) => ({ before: [segmentOn(["ae1", "ae1"], it)], write: evpn([homed("ae1", 10), homed("ae1", 11)]) }), "all-active", "single-active"],
  ["segment-rd-shared", "a whole RD from the profile", nodePath(GOLD, "pe2"), (it) => ({ before: [PAIR], write: evpn([homed("ae1", 10), homed("ae1", 10)], it) }), { rd: "0:1:1" }, { "rd-suffix": 1 }],
  ["segment-member-in-use", "a member goes", member(PE2, "ae1"), (it) => ({ before: [segmentOn(["ae1", "ae1"], "single-active"), evpn(it.map((vlan) => homed("ae1", vlan)))], remove: member(PE2, "ae1"), stands: ["segment-mismatch", accessPath(GOLD, "pe2", "a")] }), [10, 10], [10]],
  ["renumbered", "an RD is given in place of the drawn one", `${nodePath(GOLD, "pe1")}/active-global-parameters-profiles/global-parameters-profile=main`, (it) => ({ before: [evpn([on("ge1", 10)], { "rd-auto": AUTO })], write: evpn([on("ge1", 10)], { rd: it }), names: "0:64500:1 changes to 0:1:1", stands: null }), "0:1:1", "0:64500:1"],
  ["service-in-use", "an L2VPN goes while an IRB names it", GOLD, (it) => ({ before: [l2Document(l2Service("gold"), l2Service("silver")), irb(it)], remove: GOLD, names: accessPath(BLUE, "pe1", "a"), stands: ["unknown-l2vpn", `${accessPath(BLUE, "pe1", "a")}/connection/l2vpn-id`] }), "gold", "silver"],
];

const numbered = (count) => Array.from({ length: count }, (_, at) => l2Node(`n${at}`, `10.0.0.${at}`));

/** Only a real write leaves checks out, so this is tested apart from the others. */
export const SKIPPING = {
  rule: "checks-skipped",
  serviceOf: (count) =>
    l2Document(
      bgpService("gold", "mpls-evpn", numbered(count), { profile: { "rd-auto": AUTO, ...RT_AUTO, "svc-mtu": 1500 } }),
    ),
};
