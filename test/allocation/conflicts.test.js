import { describe, expect, test } from "vitest";
import { refused, stored } from "../support/answers.js";
import { circuitRef, networkDocument, onCircuit } from "../support/circuits.js";
import {
  bgpService,
  common,
  DISCOVERY,
  dot1q,
  l2Body,
  l2Document,
  l2Service,
  l3Body,
  l3Document,
  l3Node,
  l3Service,
  nodeBody,
  pe,
  pseudowires,
  qinq,
  segmentBody,
  segmentDocument,
  targets,
  untagged,
} from "../support/intents.js";
import { l2Path, l3Path, segmentPath } from "../support/paths.js";
import { edit, lastSequence, putL2, putL3, rollBack, warningsOn, yangPatch } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();

// An intent, with each form that a write path needs.
const l2 = (service) => ({
  path: l2Path(service["vpn-id"]),
  body: l2Body(service),
  document: l2Document(service),
});
const l3 = (service) => ({
  path: l3Path(service["vpn-id"]),
  body: l3Body(service),
  document: l3Document(service),
});
const es = (segment) => ({
  path: segmentPath(segment.name),
  body: segmentBody(segment),
  document: segmentDocument(segment),
});

function together(a, b) {
  if (Array.isArray(a)) return [...a, ...b];
  const members = Object.keys({ ...a, ...b });
  return Object.fromEntries(
    members.map((key) => [key, key in a && key in b ? together(a[key], b[key]) : (a[key] ?? b[key])]),
  );
}

const access = (connection, port = "eth0") => ({ id: "a", "interface-id": port, connection });
const l2On = (id, ...rest) => l2Service(id, { nodes: [pe(1, [access(...rest)])] });
const l3On = (id, ...rest) => l3Service(id, { nodes: [l3Node("pe1", "192.0.2.1", { accesses: [access(...rest)] })] });
const tunnel = (type, value) => ({ "l2-tunnel-service": { type: `ietf-l3vpn-ntw:${type}`, [type]: value } });

function pseudowire(id, from, to, vcId) {
  const nodes = [pe(from, undefined, pseudowires([`192.0.2.${to}`, `${vcId}`]))];
  return l2Service(id, { "signaling-type": common("ldp-signaling"), nodes });
}

/** For each row of the table: two intents, "a" and "b", that clash when built from one number. */
const ROWS = {
  "an RD": [
    (n) => l2(l2Service("a", { profile: { rd: `0:1:${n}` } })),
    (n) => l3(l3Service("b", { profile: { rd: `0:1:${n}` } })),
  ],
  "an RD from a suffix": [
    (n) =>
      l2(
        l2Service("a", {
          ...DISCOVERY,
          nodes: [pe(1, undefined, { "bgp-auto-discovery": { rd: `1:192.0.2.1:${n}` } })],
        }),
      ),
    (n) => l2(l2Service("b", { profile: { "rd-suffix": n }, nodes: [pe(1)] })),
  ],
  "an ESI": [
    (n) => es({ name: "a", "ethernet-segment-identifier": `00:aa:00:00:00:00:00:00:00:0${n}` }),
    (n) => es({ name: "b", "ethernet-segment-identifier": `00:AA:00:00:00:00:00:00:00:0${n}` }),
  ],
  "a member port": ["a", "b"].map((name) => (n) => es({ name, member: [{ "ne-id": "pe", "interface-id": `ae${n}` }] })),
  "a VLAN": [(n) => l2(l2On("a", dot1q(n))), (n) => l3(l3On("b", dot1q(n, "type")))],
  "a QinQ pair": [(n) => l3(l3On("a", qinq(n, "type"))), (n) => l2(l2On("b", qinq(n)))],
  untagged: [(n) => l2(l2On("a", untagged(), `eth${n}`)), (n) => l3(l3On("b", untagged("type"), `eth${n}`))],
  "a VNI": [
    (n) => l2(bgpService("a", "vxlan-evpn", undefined, { "wirebook-allocation:vni": n })),
    (n) => l3(l3On("b", tunnel("vxlan", { "vni-id": n }))),
  ],
  "an EVI": ["a", "b"].map((id) => (n) => l2(bgpService(id, "mpls-evpn", undefined, { "wirebook-allocation:evi": n }))),
  "a vc-id": [(n) => l2(pseudowire("a", 1, 2, n)), (n) => l2(pseudowire("b", 2, 1, n))],
  "a vc-id of an L3VPN": [
    (n) => l2(pseudowire("a", 2, 1, n)),
    (n) => l3(l3On("b", tunnel("pseudowire", { vcid: n, "far-end": "192.0.2.2" }))),
  ],
};

/** `b` is stored with the number 1, and then with 2, before `a` takes 1. */
async function expectHeld(tenant, a, b) {
  const [holder, { path, body, document }] = [a(1), b(1)];
  const clashes = (pending) => refused(pending, 409, "in-use", holder.path);
  await stored(tenant.put(path, body));
  const sequence = await lastSequence(tenant);
  await tenant.ok("DELETE", path);
  await stored(tenant.put(holder.path, holder.body));
  await clashes(tenant.post(path.slice(0, path.lastIndexOf("/")), body));
  await stored(tenant.put(path, b(2).body));

  const before = await lastSequence(tenant);
  await clashes(tenant.put(path, body));
  await clashes(tenant.put(`${path}?dry-run=true`, body));
  await clashes(tenant.patch(path, body));
  await clashes(yangPatch(tenant, [edit("replace", path, body)]));
  if (document) {
    await clashes(tenant.patch("", { "ietf-restconf:data": document }));
    await clashes(tenant.put("", { "ietf-restconf:data": together(holder.document, document) }));
    await clashes(rollBack(tenant, path, sequence));
  }
  expect(await lastSequence(tenant)).toBe(before);

  const replace = (...intents) =>
    yangPatch(
      tenant,
      intents.map((one) => edit("replace", one.path, one.body)),
    );
  await stored(replace(b(1), a(2)));
  await refused(tenant.put(holder.path, holder.body), 409, "in-use", path);
  await stored(yangPatch(tenant, [edit("replace", holder.path, holder.body), edit("delete", path)]));
}

describe.for(Object.keys(ROWS))("%s", (row) => {
  const [a, b] = ROWS[row];

  test("is refused on every write path, and swaps or moves within one commit", async () => {
    await expectHeld(await server.tenant(), a, b);
  });

  test("clashes within one document, and not across tenants", async () => {
    const [one, other] = [await server.tenant(), await server.tenant()];
    const both = together(a(1).document, b(1).document);
    await refused(one.patch("", both), 409, "in-use", "in use at");
    expect((await one.ok("POST", "/v1/validate", both)).errors).toMatchObject([{ layer: "rule", tag: "in-use" }]);
    await one.load(a(1).document);
    await other.load(b(1).document);
  });
});

describe.for([
  ["a VE ID", "vpls", (id) => ({ "vpls-instance": { "vpls-edge-id": id } })],
  ["a CE ID", "vpws", (id) => ({ "ce-id": id })],
])("%s", ([, type, carry]) => {
  const node = (number, id, ...groups) =>
    pe(number, [{ id: "a", ...carry(id), ...(groups[0] && { group: groups.map((name) => ({ "group-id": name })) }) }]);
  const nodePath = (number) => `${l2Path("s")}/vpn-nodes/vpn-node=pe${number}`;

  test("belongs to one node on every write path, and to others in other services", async () => {
    const tenant = await server.tenant();
    await stored(putL2(tenant, bgpService("s", type)));
    await stored(putL2(tenant, bgpService("other", type, [node(3, 1)])));
    const [a, b] = [1, 2].map((number) => (id) => ({ path: nodePath(number), body: nodeBody(node(number, id)) }));
    await expectHeld(tenant, a, b);
    const both = l2Document(bgpService("s", type, [node(1, 1), node(2, 1)]));
    await refused(tenant.put("", { "ietf-restconf:data": both }), 409, "in-use", nodePath(1));
  });

  test.for([
    [[["x"], ["x"]], 201],
    [[["x", "y"], ["y"]], 201],
    [[["y"], ["x", "y"], ["w", "y"]], 201],
    [[["x"], ["y"]], 409],
    [[["x"], []], 409],
    [[[], ["x"]], 409],
    [[["x"], ["x", "y"], ["y"]], 409],
  ])("in the groups %j, node by node, ends with %i", async ([groups, status]) => {
    const tenant = await server.tenant();
    await stored(putL2(tenant, bgpService("s", type)));
    const statuses = [];
    for (const [index, names] of groups.entries())
      statuses.push((await tenant.put(nodePath(index), nodeBody(node(index, 7, ...names)))).status);
    expect(statuses).toEqual([...groups.slice(1).map(() => 201), status]);
  });
});

test("a node's own VE ID clashes with that of another node's access", async () => {
  const edge = { "vpls-instance": { "vpls-edge-id": 1 } };
  const nodes = [pe(1, undefined, { "signaling-option": edge }), pe(2, [{ id: "a", ...edge }])];
  await refused(putL2(await server.tenant(), bgpService("s", "vpls", nodes)), 409, "in-use", "vpn-node=pe1");
});

test("two accesses of one node cannot share a VLAN on a port", async () => {
  const service = l2Service("s", { nodes: [pe(1, [access(dot1q(5)), { ...access(dot1q(5)), id: "b" }])] });
  await refused(putL2(await server.tenant(), service), 409, "in-use", "vpn-network-access=a");
});

test("what only looks alike is no conflict", async () => {
  const tenant = await server.tenant();
  const own = { "bgp-auto-discovery": { rd: "0:1:1" } };
  for (const service of [
    l2Service("one-rd", {
      ...DISCOVERY,
      profile: { rd: "0:1:1" },
      nodes: [pe(1, undefined, own), pe(2, undefined, own)],
    }),
    l2Service("other-type", { profile: { rd: "2:1:1" } }),
    ...[1, 2].map((number) => l2Service(`suffix-${number}`, { profile: { "rd-suffix": 9 }, nodes: [pe(number)] })),
    ...[dot1q(100), qinq(1), qinq(2), untagged(), undefined, undefined].map((tags, n) => l2On(`port-${n}`, tags)),
    l2On("other-port", dot1q(100), "eth1"),
    l2Service("other-pe", { nodes: [pe(2, [access(dot1q(100))])] }),
    ...[2, 3].map((peer) => pseudowire(`to-${peer}`, 1, peer, 7)),
  ]) {
    await stored(putL2(tenant, service));
  }
});

test("a route target in two services is a warning that names the other", async () => {
  const tenant = await server.tenant();
  await stored(putL2(tenant, l2Service("a", { profile: { "vpn-target": targets("0:1:1") } })));
  const family = { "address-family": common("ipv4"), "vpn-targets": { "vpn-target": targets("0:1:1") } };
  const { headers } = await stored(putL3(tenant, l3Service("b", { profile: { "address-family": [family] } })));
  expect(headers.get("wirebook-warning")).toContain(l2Path("a"));
  expect(await warningsOn(tenant, l2Path("a"))).toContain("route-target-shared");
});

describe("a circuit's VLAN", () => {
  const NODE = "/ietf-network:networks/network=core/node=192.0.2.1";
  const tagged = (vlan) => ({ "l2-connection": { ...dot1q(vlan), "l2-termination-point": "eth0" } });
  const circuit = (name, members) => ({
    path: `${NODE}/ietf-ac-ntw:ac=${name}`,
    body: { "ietf-ac-ntw:ac": [{ name, ...members }] },
  });
  const put = (tenant, { path, body }) => tenant.put(path, body);

  const tenantWithNode = () => server.tenantWith(networkDocument({}));

  test("clashes with an access's on every write path", async () => {
    const [a, b] = [(n) => l3(l3On("a", dot1q(n, "type"))), (n) => circuit("b", tagged(n))];
    await expectHeld(await tenantWithNode(), a, b);
  });

  test("is shared with its children and the accesses that name them, and with nobody else", async () => {
    const tenant = await tenantWithNode();
    await stored(put(tenant, circuit("parent", tagged(5))));
    await stored(put(tenant, circuit("child", { ...tagged(5), "parent-ref": circuitRef("parent") })));
    const naming = { ...access(dot1q(5)), ...onCircuit("child") };
    await stored(putL2(tenant, l2Service("rider", { nodes: [pe(1, [naming])] })));
    await refused(put(tenant, circuit("stranger", tagged(5))), 409, "in-use", "VLAN 5");
    await refused(putL2(tenant, l2On("rider", dot1q(5))), 409, "in-use", "ietf-ac-ntw:ac=");
    await refused(put(tenant, circuit("child", tagged(5))), 409, "in-use", "ac=parent");
  });
});
