import { expect, test } from "vitest";
import { circuitRef, networkDocument, onCircuit, requestDocument } from "../support/circuits.js";
import { costOf } from "../support/client.js";
import { runSql } from "../support/database.js";
import {
  common,
  dot1q,
  l2Document,
  l2Service,
  l3Document,
  l3Node,
  l3Service,
  PE1,
  PE2,
  pe,
  pseudowires,
} from "../support/intents.js";
import { homed, on, segmentOn } from "../support/network.js";
import { accessPath, BLUE, circuitPath, GOLD, l2Path, nodePath, segmentPath } from "../support/paths.js";
import { useServer } from "../support/server.js";
import { holding, SHUT } from "./support.js";

const server = useServer();
const ES = segmentPath("es");

const site = (number, members, node) => pe(number, [{ id: "a", ...on("ge1", 10), ...members }], node);
const gold = (type, nodes, members) => l2Document(l2Service("gold", { "vpn-type": common(type), nodes, ...members }));
const inGroup = { group: [{ "group-id": "west" }] };
const vsi = (local, remote) => ({
  "vpws-service-instance": { "local-vpws-service-instance": local, "remote-vpws-service-instance": remote },
});
const starOf = (...roles) =>
  gold(
    "vpls",
    roles.map((role, at) => site(at + 1, {}, { role: common(`${role}-role`) })),
    { "vpn-service-topology": common("hub-spoke") },
  );
const LDP = { "signaling-type": common("ldp-signaling") };
const ranked = (...peers) => ({
  "signaling-option": {
    "ldp-or-l2tp": {
      "pw-peer-list": peers.map((peer, at) => ({ "peer-addr": peer, "vc-id": "1", "pw-priority": at })),
    },
  },
});

/** For each design: the PEs that are down, and what is left of the service. */
const DESIGNS = {
  "a line needs both ends": [gold("vpws", [site(1), site(2)]), { 1: "down", 2: "down" }],
  "a multihomed end needs one leg": [
    gold("vpws", [site(1, inGroup), site(2, inGroup), site(3)]),
    { 1: "degraded", 12: "down", 3: "down" },
  ],
  "of two lines, one whole line is needed": [
    gold("vpws-evpn", [site(1, vsi(1, 2)), site(2, vsi(2, 1)), site(3, vsi(3, 4)), site(4, vsi(4, 3))]),
    { 1: "degraded", 12: "degraded", 13: "down" },
  ],
  "standby pseudowires need their head": [
    gold("vpws", [site(1, {}, ranked(PE2, "192.0.2.3")), site(2), site(3)], LDP),
    { 1: "down", 2: "degraded", 23: "down" },
  ],
  "a switched pseudowire needs its switch": [
    gold("vpws", [site(1), pe(2, undefined, pseudowires([PE1, "1"], ["192.0.2.3", "1"])), site(3)], LDP),
    { 1: "down", 2: "down" },
  ],
  "a LAN needs two sites": [gold("vpls", [site(1), site(2), site(3)]), { 1: "degraded", 12: "down" }],
  "a star needs its hub": [starOf("hub", "spoke", "spoke"), { 1: "down", 2: "degraded", 23: "down" }],
  "a star needs one hub and one spoke": [
    starOf("hub", "hub", "spoke", "spoke"),
    { 1: "degraded", 12: "down", 13: "degraded", 34: "down" },
  ],
};

test.each(Object.keys(DESIGNS))("%s", async (name) => {
  const [document, expected] = DESIGNS[name];
  const { report, health } = await holding(server, document);
  expect(await health()).toBe("unknown");
  const found = {};
  for (const down of Object.keys(expected)) {
    await report(GOLD, "op-up");
    expect(await health()).toBe("ok");
    for (const number of down) await report(nodePath(GOLD, `pe${number}`), "op-down");
    found[down] = await health();
  }
  expect(found).toEqual(expected);
});

test("an L3VPN's hub is known by its profile", async () => {
  const node = (id, number) =>
    l3Node(id, `192.0.2.${number}`, { active: { "profile-id": id === "hq" ? "hub" : "spoke" } });
  const profiles = ["hub", "spoke"].map((role) => ({ "profile-id": role, role: common(`${role}-role`) }));
  const blue = l3Service("blue", {
    nodes: [node("hq", 1), node("east", 2), node("west", 3)],
    "vpn-service-topology": common("hub-spoke"),
    "vpn-instance-profiles": { "vpn-instance-profile": profiles },
  });
  const { report, health } = await holding(server, l3Document(blue));
  for (const [id, expected] of [
    ["hq", "down"],
    ["east", "degraded"],
  ]) {
    await report(BLUE, "op-up");
    await report(nodePath(BLUE, id), "op-down");
    expect(await health(BLUE)).toBe(expected);
  }
});

test.each([
  ["a line with an end", gold("vpws", [site(1, SHUT), site(2)]), "suspended"],
  [
    "a line with one of an end's legs",
    gold("vpws", [site(1, { ...inGroup, ...SHUT }), site(2, inGroup), site(3)]),
    "ok",
  ],
  ["a LAN with a site", gold("vpls", [site(1, SHUT), site(2), site(3)]), "ok"],
  ["a LAN with every site", gold("vpls", [site(1, SHUT), site(2, {}, SHUT)]), "suspended"],
])("%s shut down is judged by what is left", async (_, document, expected) => {
  const { report, health } = await holding(server, document);
  await report(GOLD, "op-up");
  expect(await health()).toBe(expected);
});

test("a node that goes down takes along accesses that were up at the same event", async () => {
  const { report, health } = await holding(server, gold("vpws", [site(1), site(2)]));
  for (const id of ["pe1", "pe2"]) await report(accessPath(GOLD, id, "a"), "op-up", { sequence: 1 });
  await report(nodePath(GOLD, "pe1"), "op-down", { sequence: 1 });
  expect(await health()).toBe("down");
});

test("a circuit, its parent, or the circuit that realises a request takes a line down, and the list finds it", async () => {
  const below = (port) => ({ "l2-connection": { ...dot1q(10), "l2-termination-point": port } });
  const circuits = [
    { name: "parent", ...below("ge1") },
    { name: "child", "parent-ref": circuitRef("parent") },
    { name: "realised", "svc-ref": "wish", ...below("ge2") },
  ];
  const accesses = [
    { id: "a", ...onCircuit("child") },
    { id: "b", "ietf-ac-glue:ac-svc-ref": "wish" },
  ];
  const { tenant, report, state, health } = await holding(
    server,
    requestDocument([{ name: "wish" }]),
    networkDocument({ circuits }),
    gold("vpws", [pe(1, accesses)]),
  );
  const found = async (wanted) => (await tenant.list(`/v1/intents?health=${wanted}`)).map(({ id }) => id).sort();
  await report(GOLD, "op-up");
  for (const [name, down] of [
    ["parent", ["child", "gold", "parent"]],
    ["child", ["child", "gold"]],
    ["realised", ["gold", "realised"]],
  ]) {
    await report(circuitPath(name), "op-down");
    expect([await state(), await found("down")]).toEqual(["op-up applied down", down]);
    await report(circuitPath(name), "op-up");
    expect(await health()).toBe("ok");
  }
  expect((await tenant.get("/v1/intents?health=fine")).body.detail).toMatch(/health.*degraded/);
});

test("a segment counts for each leg by its own PE, and a report on it costs the same under many services", async () => {
  const line = (vlan) =>
    l2Service(`s${vlan}`, {
      "vpn-type": common("vpws-evpn"),
      nodes: [site(1, homed("ae1", vlan)), site(2, homed("ae1", vlan)), site(3, on("ge1", vlan))],
    });
  const { tenant, report, send, health } = await holding(server, segmentOn(["ae1", "ae1"]), l2Document(line(1)));
  await report(l2Path("s1"), "op-up");
  const few = costOf(await send(ES, "op-down", { element: PE1 }));
  expect([await health(ES), await health(l2Path("s1"))]).toEqual(["degraded", "degraded"]);
  await report(ES, "op-down", { element: PE2 });
  expect([await health(ES), await health(l2Path("s1"))]).toEqual(["down", "down"]);

  await tenant.load(l2Document(...Array.from({ length: 100 }, (_, index) => line(index + 2))));
  const many = costOf(await send(ES, "op-up", { element: PE1 }));
  for (const measure of ["rows-read", "rows-written"]) expect(many[measure]).toBeLessThanOrEqual(few[measure] + 10);
  expect(await tenant.list("/v1/intents?kind=l2vpn&health=degraded")).toHaveLength(101);
});

test("rows that have only what storage format 1 wrote keep their meaning, and the recheck completes them", async () => {
  const nodes = [site(1, inGroup), site(2, inGroup), site(3), site(4, SHUT)];
  const { tenant, report, state } = await holding(server, gold("vpws", nodes));
  const forget = () =>
    runSql(server, "UPDATE records SET placement = NULL, outcome = NULL WHERE tenant = ?", tenant.id);
  await forget();
  await report(GOLD, "op-up");
  await report(nodePath(GOLD, "pe3"), "op-down");
  await forget();
  expect(await state()).toBe("op-down failed degraded");
  await runSql(server, "UPDATE tenants SET recheck = ? WHERE id = ?", JSON.stringify({ from: "" }), tenant.id);
  await server.sweep();
  expect(await state()).toBe("op-down failed down");
});
