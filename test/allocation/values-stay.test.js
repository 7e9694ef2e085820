// An automatic value that has been announced changes only when the user asks for another, and then with a warning.
import { describe, expect, test } from "vitest";
import { announcedOn, lostBetween, renumberedIn } from "../support/announced.js";
import { stored, verdictOf } from "../support/answers.js";
import { onCircuit } from "../support/circuits.js";
import {
  AUTO,
  bgpService,
  common,
  DISCOVERY,
  dot1q,
  family,
  fromPool,
  l2Access,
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
  pe,
  RT_AUTO,
  segmentDocument,
  targets,
  wrapped,
} from "../support/intents.js";
import { circuitOn, putPes } from "../support/network.js";
import { l2Path, l3Path, nodePath, segmentPath } from "../support/paths.js";
import { addPool, range } from "../support/pools.js";
import { elementOf, lastSequence, putL2, rollBack, warningsOn } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { exportPages, importInto } from "../support/transfer.js";

const server = useServer();
const PES = [PE1, PE2, PE3, "paris"];
const MAC = "00:00:5e:00:53:01";
const SUFFIX = { "rd-auto-suffix": AUTO };
const DERIVING = { "bgp-auto-discovery": { "auto-rt-enable": true } };
const S = l2Path("s");

const replace = (tenant, document, query = "") => tenant.put(query, wrapped(document));
const renamed = (document, from, to) => JSON.parse(JSON.stringify(document).replaceAll(`"${from}"`, `"${to}"`));

const lan = (nodes, profile = { ...SUFFIX, ...RT_AUTO }, members = {}) =>
  l2Document(bgpService("s", "mpls-evpn", nodes, { profile, ...DISCOVERY, ...members }));
const tagged = (number, ...vlans) =>
  pe(
    number,
    vlans.map((vlan, at) => l2Access(`a${at}`, `ge${at}`, vlan)),
    DERIVING,
  );
const vrf = (node, profile = { ...SUFFIX, ...RT_AUTO }) => l3Document(l3Service("s", { profile, nodes: [node] }));
const hubAndSpoke = (topology, roles = ["hub", "spoke"]) =>
  lan(
    roles.map((role, at) => pe(at + 1, undefined, role && { role: common(`${role}-role`) })),
    undefined,
    { "vpn-service-topology": common(topology) },
  );
/** Each profile has one node. */
const profiles = (...names) =>
  l3Document(
    l3Service("s", {
      "vpn-instance-profiles": {
        "vpn-instance-profile": names.toSorted().map((name) => ({ "profile-id": name, "rd-auto": AUTO, ...RT_AUTO })),
      },
      nodes: names.map((name, at) => l3Node(`pe${at}`, PES[at], { active: { "profile-id": name } })),
    }),
  );

/** One node that activates two profiles, in this order. */
function activating(...names) {
  const entries = (ids, members) => ids.map((id) => ({ "profile-id": id, ...members }));
  const all = entries(["a", "b"], { "rd-auto": AUTO });
  const l2 = { "global-parameters-profiles": { "global-parameters-profile": all } };
  const l2Actives = { "active-global-parameters-profiles": { "global-parameters-profile": entries(names) } };
  const l3 = { "vpn-instance-profiles": { "vpn-instance-profile": all } };
  const l3Actives = { "active-vpn-instance-profiles": { "vpn-instance-profile": entries(names) } };
  const description = names.join(" ");
  return {
    ...lan([pe(1, undefined, { ...l2Actives, description })], undefined, l2),
    ...l3Document(l3Service("t", { ...l3, nodes: [l3Node("n", PE1, { ...l3Actives, description })] })),
  };
}

const overCircuit = (vlan) => ({
  ...circuitOn(PE1, vlan),
  ...lan([pe(1, [{ id: "a", ...onCircuit("ac") }], DERIVING)]),
});

const end = (number, local = { "local-vsi-auto": AUTO }, members = {}) =>
  pe(number, [
    l2Access("a", "ge1", 10, { "vpws-service-instance": { ...local, "remote-vsi-auto": AUTO }, ...members }),
  ]);
const wire = (...ends) => ({ ...segmentDocument({ name: "es" }), ...l2Document(bgpService("s", "vpws-evpn", ends)) });
const given = (vsi) => ({ "local-vpws-service-instance": vsi });
const pooled = { "local-vsi-auto": { "vsi-pool-name": "vsis" } };

const rider = (id, vlan, { key, mac = MAC, profile } = {}) => {
  const lag = key && { "lag-interface": { lacp: { "system-id": mac, "admin-key": key } } };
  const access = l2Access("a", "ae1", vlan, { ...onSegment("es"), connection: { ...dot1q(vlan), ...lag } });
  return bgpService(id, "mpls-evpn", [pe(1, [access])], { profile });
};
const riding = (type, ...services) => ({
  ...segmentDocument({ name: "es", "esi-type": `ietf-ethernet-segment:esi-type-${type}` }),
  ...l2Document(...services),
});

async function tenantWith(...documents) {
  const tenant = await server.tenant();
  await addPool(tenant, "rds", "rd", range("0:1:1", "0:1:9"));
  await addPool(tenant, "vsis", "vsi", range(500, 509));
  await addPool(tenant, "vnis", "vni", range(700, 709));
  for (const document of documents) await stored(replace(tenant, document));
  return tenant;
}

// biome-ignore format: one scenario on each line
const STAYING = [
  ["a renamed L2NM profile", lan([pe(1)]), renamed(lan([pe(1)]), "main", "other")],
  ["a renamed L3NM profile", vrf(l3Node("n", PE1)), renamed(vrf(l3Node("n", PE1)), "main", "other")],
  ["two profiles that are renamed into the other order", profiles("a", "b"), profiles("z", "y")],
  ["a renamed node with an RD of its own", vrf(l3Node("n", PE1, { active: { "rd-auto": AUTO } })), vrf(l3Node("m", PE1, { active: { "rd-auto": AUTO } }))],
  ["active profiles in another order", activating("a"), activating("b", "a"), activating("a", "b"), activating("b", "a")],
  ["another VLAN on a circuit", overCircuit(300), overCircuit(301)],
  ["a new router ID", lan([pe(1)]), lan([pe(1, undefined, { "router-id": "10.0.0.1" })])],
  ["another router ID, and then a renamed profile", vrf(l3Node("n", PE1, { "router-id": "10.0.0.1" })), vrf(l3Node("n", PE1, { "router-id": "10.0.0.2" })), renamed(vrf(l3Node("n", PE1)), "main", "other")],
  ["a new local AS under a given suffix", vrf(l3Node("n", "paris"), { "rd-suffix": 7 }), vrf(l3Node("n", "paris", { "local-as": 65001 }), { "rd-suffix": 7 })],
  ["roles in an any-to-any service", hubAndSpoke("any-to-any", [undefined, undefined]), hubAndSpoke("any-to-any")],
  ["a second VLAN, and then the loss of the first", lan([tagged(1, 300)]), lan([tagged(1, 300, 301)]), lan([pe(1, [l2Access("a1", "ge1", 301)], DERIVING)])],
  ["another VLAN on one node of two, and then on the other", lan([tagged(1, 300), tagged(2, 300)]), lan([tagged(1, 301), tagged(2, 300)]), lan([tagged(1, 301), tagged(2, 301)])],
  ["a new local AS under a derived route target", lan([tagged(1, 300)], SUFFIX), lan([tagged(1, 300)], { ...SUFFIX, "local-autonomous-system": 65550 })],
  ["a spare end", wire(end(1), end(2)), wire(end(3), end(1), end(2))],
  ["a renamed access", wire(end(1), end(2)), renamed(wire(end(1), end(2)), "a", "b")],
  ["a far end that moves to another PE", wire(end(1), end(2)), wire(end(1), end(3))],
  ["a far end that goes, and a new one", wire(end(1), end(2, given(900))), wire(end(1)), wire(end(1), end(3))],
  ["the loss of the access that gave its segment's VSI", wire(end(1, given(9), onSegment("es")), end(2, undefined, onSegment("es")), end(3)), wire(end(2, undefined, onSegment("es")), end(3))],
  ["the loss of the access whose pool supplied it", wire(end(1, pooled, onSegment("es")), end(2, undefined, onSegment("es")), end(3)), wire(end(2, undefined, onSegment("es")), end(3))],
  ["a service with a local AS on a type-5 segment", riding("5-asn", rider("s", 10)), riding("5-asn", rider("s", 10), rider("t", 20, { profile: { "local-autonomous-system": 65010 } }))],
  ["the loss of the LACP identity, and a service with another", riding("1-lacp", rider("s", 10, { key: 7 }), rider("t", 20)), riding("1-lacp", rider("t", 20)), riding("1-lacp", rider("t", 20), rider("u", 30, { key: 8 }))],
  ["another LACP system on a type-3 segment", riding("3-mac", rider("s", 10, { key: 7 })), riding("3-mac", rider("s", 10, { key: 7, mac: "00:00:5e:00:53:00" }))],
];

test.for(STAYING)("values survive %s, and an export and import", async ([, first, ...later]) => {
  const tenant = await tenantWith(first);
  await tenant.ok("PATCH", "/v1/tenant", { teardown: "reported" });
  let before = await announcedOn(tenant, PES);
  expect(Object.values(before).flat()).not.toEqual([]);
  for (const document of later) {
    expect(renumberedIn(await stored(replace(tenant, document)))).toEqual([]);
    const after = await announcedOn(tenant, PES);
    expect(lostBetween(before, after)).toEqual([]);
    before = after;
  }
  const copy = await importInto(await server.tenant(), await exportPages(tenant, 1));
  expect(await announcedOn(copy, PES)).toEqual(before);
});

const vxlan = (members) => l2Document(bgpService("s", "vxlan-evpn", [pe(1)], members));
const [EVI, VNI] = ["wirebook-allocation:evi", "wirebook-allocation:vni"];

// biome-ignore format: one scenario on each line
const ASKING = [
  ["another pool", lan([pe(1), pe(2)], { "rd-auto": AUTO }), lan([pe(1), pe(2)], fromPool("rds")), "The RD 0:64500:1 changes to 0:1:1, here and in 1 more of the service's places"],
  ["another pool, with no node", lan(undefined, { "rd-auto": AUTO }), lan(undefined, fromPool("rds")), "The RD 0:64500:1 changes to 0:1:1"],
  ["no RD", vrf(l3Node("n", PE1), SUFFIX), vrf(l3Node("n", PE1), { "no-rd": [null] }), `The RD 1:${PE1}:1 is withdrawn`],
  ["another PE", vrf(l3Node("n", PE1)), vrf(l3Node("n", PE2)), `The RD 1:${PE1}:1 changes to 1:${PE2}:1`],
  ["another suffix", vrf(l3Node("n", PE1), { "rd-suffix": 7 }), vrf(l3Node("n", PE1, { "router-id": "10.0.0.1" }), { "rd-suffix": 8 }), `The RD 1:${PE1}:7 changes to 1:10.0.0.1:8`],
  ["a topology with spokes", hubAndSpoke("any-to-any"), hubAndSpoke("hub-spoke"), "The export route target 0:64500:1 changes to 0:64500:2"],
  ["another VLAN on every node", lan([tagged(1, 300)]), lan([tagged(1, 301)]), "The import route target 0:64500:300 changes to 0:64500:301", "The export route target 0:64500:300 changes to 0:64500:301"],
  ["a given EVI and a VNI pool", vxlan({ [`${EVI}-auto`]: AUTO, [`${VNI}-auto`]: AUTO }), vxlan({ [EVI]: 5, [`${VNI}-auto`]: { "vni-pool-name": "vnis" } }), "The EVI 1 changes to 5", "The VNI 1 changes to 700"],
  ["a VSI pool", wire(end(1), end(2)), wire(end(1), end(2, pooled)), "The remote VSI 2 changes to 500", "The local VSI 2 changes to 500"],
  ["another LACP key", riding("1-lacp", rider("s", 10, { key: 7 })), riding("1-lacp", rider("s", 10, { key: 8 })), `The ESI 01:${MAC}:00:07:00 changes to 01:${MAC}:00:08:00`],
  ["a type of ESI that must be learned", riding("5-asn", rider("s", 10)), riding("2-bridge", rider("s", 10)), "The ESI 05:00:00:fb:f4:00:00:00:01:00 is withdrawn"],
];

test.for(ASKING)("asking for %s warns, in a dry run too, and can be refused", async ([, first, next, ...changes]) => {
  const tenant = await tenantWith(first);
  const service = first["ietf-l3vpn-ntw:l3vpn-ntw"] ? l3Path("s") : S;
  const messages = changes.map((change) => `${change}. This touches ${service}.`).sort();
  const before = await announcedOn(tenant, PES);
  expect(renumberedIn(await replace(tenant, next, "?dry-run=true")).sort()).toEqual(messages);
  await tenant.ok("PATCH", "/v1/tenant", { refuse: ["renumbered"] });
  expect(verdictOf(await replace(tenant, next))).toEqual([400, "renumbered"]);
  expect(await announcedOn(tenant, PES)).toEqual(before);
  await tenant.ok("PATCH", "/v1/tenant", { refuse: [] });
  expect(renumberedIn(await stored(replace(tenant, next))).sort()).toEqual(messages);
  expect(await warningsOn(tenant, service)).not.toContain("renumbered");
});

describe("the warning", () => {
  test("names the first services on a segment, and counts them all", async () => {
    const riders = Array.from({ length: 30 }, (_, at) => rider(`s${at + 10}`, at + 10));
    const tenant = await tenantWith(riding("5-asn", ...riders));
    const [message] = renumberedIn(await stored(replace(tenant, riding("4-router-id", ...riders.slice(1)))));
    expect(message).toContain(`touches 29 services: ${l2Path("s11")}, `);
    expect(message).toMatch(/=s15 and 24 more\.$/);
  });

  test("names a service that imports the route target", async () => {
    const tenant = await tenantWith(lan([pe(1)], RT_AUTO));
    await stored(putL2(tenant, l2Service("extranet", { profile: { "vpn-target": targets("0:64500:1", "import") } })));
    const [message] = renumberedIn(await stored(putL2(tenant, bgpService("s", "mpls-evpn", [pe(1)]))));
    expect(message).toContain(`0:64500:1 is withdrawn. This touches 2 services: ${S}, ${l2Path("extranet")}.`);
  });

  test("is not given for a value that was written, or for what is deleted", async () => {
    const tenant = await tenantWith(lan([pe(1)], { rd: "0:1:1" }));
    await tenant.ok("PATCH", "/v1/tenant", { refuse: ["renumbered"] });
    await stored(replace(tenant, lan([pe(1)], { rd: "0:1:2" })));
    await stored(replace(tenant, wire(end(1), end(2))));
    for (const path of [nodePath(S, "pe1"), S]) await stored(tenant.delete(path));
    await stored(replace(tenant, riding("1-lacp", rider("s", 10, { key: 7 }))));
    for (const path of [S, segmentPath("es")]) await stored(tenant.delete(path));
  });

  test("is given to an import over a service that has other values by now", async () => {
    const tenant = await tenantWith(lan([pe(1)], { "rd-auto": AUTO }));
    const pages = await exportPages(tenant);
    await stored(replace(tenant, lan([pe(1)], fromPool("rds"))));
    const messages = [];
    for (const page of pages) messages.push(...renumberedIn(await stored(tenant.post("/v1/import", page))));
    expect(messages).toEqual([`The RD 0:1:1 changes to 0:64500:1. This touches ${S}.`]);
  });

  test("is given to a report of another type-2 ESI", async () => {
    const tenant = await tenantWith(riding("2-bridge", rider("s", 10)));
    const [first, second] = ["80", "90"].map((priority) => `02:${MAC}:${priority}:00:00`);
    const report = async (esi) => {
      const body = { path: segmentPath("es"), sequence: await lastSequence(tenant), status: "op-up", esi };
      return renumberedIn(await stored(tenant.post("/v1/reports", body)));
    };
    expect(await report(first)).toEqual([]);
    expect(await report(second)).toEqual([`The ESI ${first} changes to ${second}. This touches ${S}.`]);
  });

  test("is given to the end that comes to face a spare one", async () => {
    const tenant = await tenantWith(wire(end(1), end(2)), wire(end(1), end(2), end(3)));
    const messages = renumberedIn(await stored(tenant.delete(nodePath(S, "pe2"))));
    expect(messages).toEqual([`The remote VSI 2 changes to 3. This touches ${S}.`]);
  });
});

test("a renamed segment keeps its ESI", async () => {
  const other = { name: "first", "esi-type": "ietf-ethernet-segment:esi-type-5-asn" };
  const tenant = await tenantWith(segmentDocument(other));
  await tenant.load(riding("5-asn", rider("s", 10)));
  await stored(replace(tenant, renamed(riding("5-asn", rider("s", 10)), "es", "other")));
  const [{ name, esi }] = (await elementOf(tenant, PE1))["ethernet-segments"];
  expect([name, esi]).toEqual(["other", "05:00:00:fb:f4:00:00:00:02:00"]);
});

test("a new node joins the route target that the others have kept, although an extranet imports it", async () => {
  const tenant = await tenantWith(lan([tagged(1, 300)]), lan([tagged(1, 300, 301)]));
  await stored(putL2(tenant, l2Service("extranet", { profile: { "vpn-target": targets("0:64500:300", "import") } })));
  await tenant.load(lan([tagged(2, 301), tagged(3, 300)]));
  const found = await announcedOn(tenant, PES);
  expect([found[`${PE2} s export`], found[`${PE3} s export`]]).toEqual([["0:64500:300"], ["0:64500:300"]]);
});

describe("an alias in the inventory", () => {
  test("lets a node take another name of its PE", async () => {
    const tenant = await server.tenant();
    await putPes(tenant, { paris: { "router-id": PE1 } });
    await tenant.load(lan([pe(1)]));
    expect(renumberedIn(await stored(replace(tenant, lan([l2Node("pe1", "paris")]))))).toEqual([]);
    expect((await announcedOn(tenant, ["paris"]))["paris s rd"]).toEqual([`1:${PE1}:1`]);
  });

  test("that puts two VRFs on one PE renumbers neither", async () => {
    const document = lan([pe(1), l2Node("n", "paris")], { "rd-auto": AUTO });
    const tenant = await tenantWith(document);
    await putPes(tenant, { paris: { "router-id": PE1 } });
    await expect.poll(() => warningsOn(tenant, S), { timeout: 10_000 }).toContain("rd-in-use");
    await tenant.load(lan(undefined, { "svc-mtu": 1500 }));
    const copy = await importInto(await server.tenant(), await exportPages(tenant, 1));
    for (const one of [tenant, copy])
      expect((await elementOf(one, PE1)).services.map(({ rd }) => rd)).toEqual(["0:64500:1", "0:64500:1"]);
  });
});

describe("a rollback", () => {
  async function deletedUnder(documents, target, type) {
    const tenant = await tenantWith(...documents);
    await tenant.ok("PATCH", "/v1/tenant", { teardown: "reported" });
    const [before, sequence] = [await announcedOn(tenant, PES), await lastSequence(tenant)];
    await tenant.load(
      l3Document(
        l3Service("other", { profile: { "address-family": [family("ipv4", { targets: targets(target, type) })] } }),
      ),
    );
    await tenant.ok("DELETE", S);
    await stored(rollBack(tenant, S, sequence));
    return lostBetween(before, await announcedOn(tenant, PES));
  }

  test.for([
    ["drawn", [lan([pe(1)]), lan([pe(1, undefined, { "router-id": "10.0.0.1" })])], "0:64500:1"],
    ["derived", [lan([tagged(1, 300), tagged(2, 300)]), lan([tagged(1, 300, 301), tagged(2, 300)])], "0:64500:300"],
  ])("takes back a %s route target that another service only imports", async ([, documents, target]) => {
    expect(await deletedUnder(documents, target, "import")).toEqual([]);
  });

  test.for(["export", "both"])("leaves a route target to a service that has it as %s", async (type) => {
    const lost = await deletedUnder([lan([pe(1)])], "0:64500:1", type);
    expect(lost.map(({ key }) => key)).toEqual([`${PE1} s import`, `${PE1} s export`]);
  });

  test("leaves a route target to a service that has drawn it and also lists it as an import", async () => {
    const tenant = await tenantWith(lan([pe(1)]));
    const sequence = await lastSequence(tenant);
    await tenant.ok("DELETE", S);
    await stored(putL2(tenant, l2Service("next", { profile: RT_AUTO })));
    await stored(
      putL2(tenant, l2Service("next", { profile: { ...RT_AUTO, "vpn-target": targets("0:64500:1", "import") } })),
    );
    await stored(rollBack(tenant, S, sequence));
    expect((await announcedOn(tenant, PES))[`${PE1} s export`]).not.toContain("0:64500:1");
  });

  test("keeps the values that are in service, rather than older ones", async () => {
    const tenant = await tenantWith(profiles("a"));
    const sequence = await lastSequence(tenant);
    await tenant.ok("DELETE", l3Path("s"));
    await stored(putL2(tenant, l2Service("between", { profile: { "rd-auto": AUTO, ...RT_AUTO } })));
    await stored(tenant.patch("", wrapped(profiles("b"))));
    await tenant.ok("DELETE", l2Path("between"));
    const before = await announcedOn(tenant, PES);
    expect(renumberedIn(await stored(rollBack(tenant, l3Path("s"), sequence)))).toEqual([]);
    expect(await announcedOn(tenant, PES)).toEqual(before);
  });
});
