import { describe, expect, test } from "vitest";
import { leaves, stored, verdictOf, warnedOf, warningsOf } from "../support/answers.js";
import { onCircuit } from "../support/circuits.js";
import {
  AUTO,
  common,
  dot1q,
  family,
  l3Document,
  l3Node,
  l3Service,
  onSegment,
  PE1,
  PE2,
  staticIpv4,
  targets,
  untagged,
} from "../support/intents.js";
import { circuitOn, evpn, lag, on, segmentOn, site, tenantIn } from "../support/network.js";
import { accessPath, BLUE, GOLD, l2Path, nodePath } from "../support/paths.js";
import { addPool, range } from "../support/pools.js";
import { configOf, elementOf, read, write } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const SILVER = l2Path("silver");
const pes = { pe1: { "router-id": PE1, aliases: ["lisbon", "2001:db8::1"] }, pe2: { "router-id": PE2 } };
const PRIORITY = { connection: { encapsulation: { "encap-type": common("priority-tagged") } } };
const customer = (name) => ({ "customer-name": name });
const NO_NE_ID = { node: { "ne-id": undefined } };

const first = (access = on("ge1", 10), members) => site("silver", access, members);
const routed = (neId, access) =>
  l3Document(l3Service("blue", { nodes: [l3Node("pe1", neId, { accesses: [{ id: "a", ...access }] })] }));

// biome-ignore format: a table
const MEETINGS = [
  ["an alias", { pes, before: [first()] }, (it) => site("gold", on("ge1", 10), { neId: it }), "lisbon", "pe2"],
  ["two aliases", { pes, before: [first(undefined, { neId: "lisbon" })] }, (it) => site("gold", on("ge1", 10), { neId: it }), "2001:DB8:0::1", PE2],
  ["an alias, from the L3NM", { pes, before: [first()] }, (it) => routed(it, on("ge1", 10, { connection: dot1q(10, "type") })), "lisbon", "pe2"],
  ["another spelling of an address", { before: [first(undefined, { neId: "2001:db8::1" })] }, (it) => site("gold", on("ge1", 10), { neId: it }), "2001:0DB8:0:0:0:0:0:1", "2001:db8::1:0"],
  ["white space around a PE's name", { before: [first()] }, (it) => site("gold", on("ge1", 10), { neId: it }), ` ${PE1} `, ` ${PE2} `],
  ["white space around a port's name", { before: [first(on("ge1 ", 10))] }, (it) => site("gold", on(it, 10)), " ge1", " ge2"],
  ["a termination point", { before: [first()] }, (it) => site("gold", { connection: { ...dot1q(10), "l2-termination-point": it } }), "ge1", "ge2"],
  ["a LAG's id", { before: [first(on("ae1", 10))] }, (it) => site("gold", lag(it, 10)), "ae1", "ae2"],
  ["priority tags", { before: [first(on("ge1", 0, PRIORITY))] }, (it) => site("gold", on("ge1", 0, it)), PRIORITY, { connection: dot1q(1) }],
  ["untagged frames", { before: [first(on("ge1", 0, { connection: untagged() }))] }, (it) => site("gold", on(it, 0, { connection: untagged() })), "ge1", "ge2"],
  ["a vpn-node-id that the inventory knows", { pes, before: [first()] }, (it) => site("gold", on("ge1", it), NO_NE_ID), 10, 11],
  ["a circuit, for two customers", { before: [circuitOn(PE1, 10), first(onCircuit("ac"), customer("Acme"))] }, (it) => site("gold", onCircuit("ac"), customer(it)), "Zenith", "Acme"],
];

test.for(MEETINGS)("two holders meet through %s", async ([, scene, make, clashing, apart]) => {
  const tenant = await tenantIn(server, scene);
  const before = await configOf(tenant);
  for (const query of ["?dry-run=true", ""]) {
    const answer = await write(tenant, make(clashing), query);
    expect(verdictOf(answer), answer.text).toEqual([409, "vlan-in-use"]);
    expect(answer.errors[0]["error-message"]).toContain(accessPath(SILVER, "pe1", "a"));
  }
  expect(await configOf(tenant)).toEqual(before);
  await stored(write(tenant, make(apart), "?dry-run=true"));

  await stored(tenant.delete(SILVER));
  await stored(write(tenant, make(clashing)));
});

test("names are returned as they were written", async () => {
  const tenant = await tenantIn(server, { pes, before: [site("gold", on(" ge1 ", 10), { neId: "2001:DB8:0::1 " })] });
  const service = await tenant.ok("GET", GOLD);
  expect([leaves(service, "ne-id"), leaves(service, "interface-id")]).toEqual([["2001:DB8:0::1 "], [" ge1 "]]);
});

test("a change of customer is refused while the circuit is shared", async () => {
  const riding = (id, name) => site(id, onCircuit("ac"), customer(name));
  const tenant = await server.tenantWith(circuitOn(PE1, 10), riding("silver", "Acme"), riding("gold", "Acme"));
  const answer = await tenant.put(`${GOLD}/customer-name`, { "ietf-l2vpn-ntw:customer-name": "Zenith" });
  expect(verdictOf(answer)).toEqual([409, "vlan-in-use"]);
});

test("an access that stops naming its circuit cannot keep the circuit's VLAN", async () => {
  const tenant = await server.tenantWith(circuitOn(PE1, 10), site("gold", on("ge1", 10, onCircuit("ac"))));
  const answer = await tenant.delete(`${accessPath(GOLD, "pe1", "a")}/ietf-ac-glue:ac-ntw-ref`);
  expect(verdictOf(answer)).toEqual([409, "vlan-in-use"]);
});

test("a node that names no PE is told that its ports are not checked, and how to cure that", async () => {
  const document = site("gold", on("ge1", 10), NO_NE_ID);
  const unlisted = await server.tenantWith(first());
  expect(warningsOf(await stored(write(unlisted, document)))).toEqual([
    { rule: "no-ne-id", path: nodePath(GOLD, "pe1"), message: expect.stringMatching(/not checked.*\/v1\/inventory/) },
  ]);
  expect(warnedOf(await stored(write(await tenantIn(server, { pes }), document)))).toEqual([]);
});

const vrf = (id, members) => ({
  "profile-id": id,
  "address-family": [family("ipv4", { targets: targets(`0:9:${id.charCodeAt(0)}`) })],
  ...members,
});
const activating = (...ids) => ({
  "active-vpn-instance-profiles": { "vpn-instance-profile": ids.map((id) => ({ "profile-id": id })) },
});
const withVrfs = (vrfs, ...nodes) =>
  l3Document(l3Service("blue", { "vpn-instance-profiles": { "vpn-instance-profile": vrfs }, nodes }));

describe("two VRFs of one PE", () => {
  const twoNodes = (profile, neId = "lisbon") => withVrfs([vrf("main", profile)], l3Node("a", PE1), l3Node("b", neId));
  const rdsOn = async (tenant) => (await elementOf(tenant, PE1)).services.map(({ rd }) => rd);

  test.for([
    ["two nodes under two names", (it) => twoNodes({ rd: "0:1:1" }, it), "lisbon", PE2],
    ["two nodes with one suffix", (it) => twoNodes({ "rd-suffix": 1 }, it), PE1, PE2],
    [
      "two profiles of one node",
      (it) => withVrfs([vrf("p", { rd: "0:1:1" }), vrf("q", { rd: it })], l3Node("a", PE1, activating("p", "q"))),
      "0:1:1",
      "0:1:2",
    ],
  ])("cannot be given one RD: %s", async ([, make, clashing, apart]) => {
    const tenant = await tenantIn(server, { pes });
    expect(verdictOf(await write(tenant, make(clashing)))).toEqual([409, "rd-in-use"]);
    await stored(write(tenant, make(apart)));
  });

  test.for(["rd-auto", "rd-auto-suffix"])("get two RDs from %s, and keep them", async (choice) => {
    const tenant = await tenantIn(server, {
      pes,
      before: [withVrfs([vrf("main", { [choice]: AUTO })], l3Node("b", PE1))],
    });
    const [established] = await rdsOn(tenant);
    await tenant.load(twoNodes({ [choice]: AUTO }, PE1));
    const [added, kept] = await rdsOn(tenant);
    expect([kept, added === kept]).toEqual([established, false]);
    expect(await read(tenant, BLUE, "wirebook-allocation:own-rd")).toEqual([
      expect.objectContaining({ "auto-assigned-rd": added }),
    ]);

    await stored(tenant.delete(nodePath(BLUE, "b")));
    await tenant.load(withVrfs([vrf("main", { [choice]: AUTO })], l3Node("a", PE1, { "local-as": 64501 })));
    expect(await rdsOn(tenant)).toEqual([added]);
  });

  test("are refused an automatic RD only once its pool is full", async () => {
    const tenant = await tenantIn(server, { pes });
    await addPool(tenant, "p", "rd", range("0:1:1", "0:1:3"));
    const profile = [vrf("main", { "rd-auto": { "rd-pool-name": "p" } })];
    await tenant.load(withVrfs(profile, l3Node("a", PE1), l3Node("b", "lisbon")));
    await tenant.load(withVrfs(profile, l3Node("c", "pe1")));
    expect((await rdsOn(tenant)).sort()).toEqual(["0:1:1", "0:1:2", "0:1:3"]);
    const full = await write(tenant, withVrfs(profile, l3Node("d", PE1)));
    expect([full.status, full.errors[0]["error-tag"]]).toEqual([409, "resource-denied"]);
    await stored(tenant.delete(nodePath(BLUE, "c")));
    await stored(write(tenant, withVrfs(profile, l3Node("d", PE1))));
  });

  test("that are asked for in parallel all get an RD", async () => {
    const profile = [vrf("main", { "rd-auto": AUTO })];
    const tenant = await tenantIn(server, { pes, before: [withVrfs(profile)] });
    const names = [PE1, "lisbon", "pe1", "2001:db8::1"];
    const add = (name, at) =>
      tenant.put(nodePath(BLUE, `n${at}`), { "ietf-l3vpn-ntw:vpn-node": [l3Node(`n${at}`, name)] });
    await Promise.all(names.map((name, at) => stored(add(name, at))));
    expect(new Set(await rdsOn(tenant)).size).toBe(names.length);
  });
});

describe("a sound design draws nothing:", () => {
  const ownLag = (key) => ({
    connection: {
      ...dot1q(10),
      "lag-interface": { "lag-interface-id": "ae1", lacp: { "system-id": `00:00:5e:00:53:0${key}`, "admin-key": key } },
    },
    ...onSegment("es"),
  });
  const separateLags = (mode, members) => [segmentOn(["ae1", "ae1"], mode, members), evpn([ownLag(1), ownLag(2)])];
  const inVrf = (id, vlan) => ({
    id,
    "vpn-instance-profile": id,
    "interface-id": "ge1",
    connection: dot1q(vlan, "type"),
    ...staticIpv4("10.0.0.1", 30, "10.0.0.2"),
  });
  const exchanging = (id, neId, imported, exported) => {
    const both = [...targets(imported, "import"), { ...targets(exported, "export")[0], id: 2 }];
    const profile = { "rd-auto": AUTO, "address-family": [family("ipv4", { targets: both })] };
    return l3Document(l3Service(id, { profile, nodes: [l3Node("pe", neId)] }));
  };

  // biome-ignore format: a table
  test.for([
    ["a single-active segment with a separate LAG to each PE", separateLags("single-active")],
    ["one subnet in two VRFs of a node", [withVrfs(["p", "q"].map((id) => vrf(id, { "rd-auto": AUTO })), l3Node("a", PE1, { ...activating("p", "q"), accesses: [inVrf("p", 10), inVrf("q", 11)] }))]],
    ["a central service and its clients", [exchanging("central", PE1, "0:9:1", "0:9:2"), exchanging("one", PE2, "0:9:2", "0:9:1"), exchanging("two", PE2, "0:9:2", "0:9:1")]],
    ["a VRF with no-rd on one PE", [withVrfs([{ "profile-id": "main", "no-rd": [null] }], l3Node("a", PE1))]],
  ])("%s", async ([, documents]) => {
    const tenant = await server.tenant();
    for (const document of documents) expect(warningsOf(await stored(write(tenant, document)))).toEqual([]);
    expect(await tenant.list("/v1/warnings")).toEqual([]);
  });

  test.for([
    ["is all-active", separateLags("all-active")],
    [
      "takes its ESI from LACP",
      separateLags("single-active", { "esi-auto": undefined, "esi-type": "ietf-ethernet-segment:esi-type-1-lacp" }),
    ],
  ])("but separate LAGs are refused if the segment %s", async ([, [segment, service]]) => {
    expect(verdictOf(await write(await server.tenantWith(segment), service))).toEqual([400, "lacp-agreement"]);
  });
});
