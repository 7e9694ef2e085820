import { describe, expect, test } from "vitest";
import { circuitRef, networkDocument, onCircuit } from "../support/circuits.js";
import { dot1q, l2Document, l2Service, PE1, PE2, PE3, pe, segmentDocument } from "../support/intents.js";
import { evpn, homed, on, putPes, segmentOn } from "../support/network.js";
import { accessPath, circuitPath, GOLD, nodePath, segmentPath } from "../support/paths.js";
import { eventsOf, lastSequence, putL2, putSegment, summaryOf, valueAt } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { holding, SHUT } from "./support.js";

const server = useServer();
const [N1, N2] = ["pe1", "pe2"].map((id) => nodePath(GOLD, id));
const [A, B] = ["a", "b"].map((id) => accessPath(GOLD, "pe1", id));
const ES = segmentPath("es");

const access = (id, port, members) => ({ id, ...on(port, 10, members) });
const [a, b] = [access("a", "ge1"), access("b", "ge2")];
const service = (nodes, members) => l2Service("gold", { nodes, ...members });
const gold = (nodes, members) => l2Document(service(nodes, members));
const circuit = (name, port, members) => ({
  name,
  "l2-connection": { ...dot1q(10), "l2-termination-point": port },
  ...members,
});

describe("what nobody has built is unknown", () => {
  test("a new access, until a report on its event", async () => {
    const { tenant, report, state, accesses } = await holding(server, gold([pe(1, [a])]));
    await report(N1, "op-up");
    await putL2(tenant, service([pe(1, [a, b])]));
    const added = await lastSequence(tenant);
    await putL2(tenant, service([pe(1, [a, b], { description: "later" })]));
    await report(N1, "op-up", { sequence: added - 1 });
    await report(B, "op-up", { sequence: added - 1 });
    expect([await state(), await accesses()]).toEqual(["op-unknown pending unknown", ["op-up", "op-unknown"]]);
    await report(N1, "op-up", { sequence: added });
    expect([await state(), await accesses()]).toEqual(["op-up pending ok", ["op-up", "op-up"]]);
  });

  test("a new node, when a report on the service comes late", async () => {
    const { tenant, report } = await holding(server, gold([pe(1, [a])]));
    await putL2(tenant, service([pe(1, [a]), pe(2, [a])]));
    await report(GOLD, "op-up", { sequence: 1 });
    expect((await summaryOf(tenant)).nodes.map(({ status }) => status)).toEqual(["op-up", "op-unknown"]);
  });

  test("a node on another PE, even once it is back", async () => {
    const { tenant, report, state, accesses } = await holding(server, gold([pe(1, [a])]));
    await report(A, "op-up", { drift: ["mtu"] });
    for (const neId of [PE3, PE1]) {
      await putL2(tenant, service([pe(1, [a], { "ne-id": neId })]));
      await report(N1, "op-up", { sequence: 1 });
      expect([await state(), await accesses()]).toEqual(["op-unknown pending unknown", ["op-unknown"]]);
    }
    expect((await valueAt(tenant, `${N1}/status/oper-status`)).status).toBe("ietf-vpn-common:op-unknown");
    await report(N1, "op-up");
    expect(await state()).toBe("op-up applied ok");
  });

  test("an access on another port, but not one with another VLAN or another name for its PE", async () => {
    const { tenant, report, accesses } = await holding(server, gold([pe(1, [a, b])]));
    await putPes(tenant, { paris: { "router-id": PE1 } });
    await report(N1, "op-up");
    await putL2(tenant, service([pe(1, [{ ...a, connection: dot1q(20) }, access("b", "ge3")], { "ne-id": "paris" })]));
    expect(await accesses()).toEqual(["op-up", "op-unknown"]);
  });

  test("a circuit on another port, and the access that rides on it", async () => {
    const network = (port) => networkDocument({ circuits: [circuit("c", port)] });
    const { tenant, report, state } = await holding(
      server,
      network("ge1"),
      gold([pe(1, [{ id: "a", ...onCircuit("c") }])]),
    );
    const states = async () => [await state(circuitPath("c")), await state()];
    for (const path of [circuitPath("c"), N1]) await report(path, "op-up");
    await tenant.load(network("ge2"));
    expect(await states()).toEqual(Array(2).fill("op-unknown pending unknown"));
    // A controller reports on each intent with the sequence of its own event.
    for (const { data } of (await eventsOf(tenant, "events=*.updated")).slice(-2))
      await report(data.path, "op-up", { sequence: data.sequence });
    expect(await states()).toEqual(Array(2).fill("op-up applied ok"));
  });
});

describe("what is administratively down", () => {
  const spare = gold([pe(1, [a, { ...b, ...SHUT }]), pe(2, [a])]);
  const shutNode = gold([pe(1, [a], SHUT), pe(2, [a]), pe(3, [a])]);
  const suspended = gold([pe(1, [a]), pe(2, [a])], SHUT);

  test.each([
    [
      "an access is down",
      spare,
      [
        [GOLD, "op-up"],
        [B, "op-down"],
      ],
      "op-up applied ok",
    ],
    [
      "an access is up",
      spare,
      [
        [GOLD, "op-up"],
        [B, "op-up"],
      ],
      "op-up failed ok",
    ],
    [
      "an access is under a node that is up",
      spare,
      [
        [N1, "op-up"],
        [N2, "op-up"],
      ],
      "op-up applied ok",
    ],
    [
      "an access has no report",
      spare,
      [
        [A, "op-up"],
        [N2, "op-up"],
      ],
      "op-up pending ok",
    ],
    [
      "an access is down, and its sibling has no report",
      spare,
      [
        [B, "op-down"],
        [N2, "op-up"],
      ],
      "op-unknown pending unknown",
    ],
    [
      "an access is down, and so is its sibling",
      spare,
      [
        [N1, "op-down"],
        [N2, "op-up"],
      ],
      "op-down failed down",
    ],
    [
      "a node is down",
      shutNode,
      [
        [GOLD, "op-up"],
        [N1, "op-down"],
      ],
      "op-up applied ok",
    ],
    [
      "a node is up",
      shutNode,
      [
        [GOLD, "op-up"],
        [N1, "op-up"],
      ],
      "op-up failed ok",
    ],
    ["a node is under a service that is up", shutNode, [[GOLD, "op-up"]], "op-up applied ok"],
    ["a service is down", suspended, [[GOLD, "op-down"]], "op-down applied suspended"],
    ["a service is up", suspended, [[GOLD, "op-up"]], "op-up failed suspended"],
    [
      "a service has one node up",
      suspended,
      [
        [N1, "op-up"],
        [N2, "op-down"],
      ],
      "op-down failed suspended",
    ],
    ["a service has no report", suspended, [], "op-unknown pending suspended"],
    ["a service with no nodes is down", gold(undefined, SHUT), [[GOLD, "op-down"]], "op-down applied suspended"],
  ])("%s", async (_, document, reports, expected) => {
    const { report, state } = await holding(server, document);
    for (const [path, status] of reports) await report(path, status);
    expect(await state()).toBe(expected);
  });

  test("a report on the service covers a node that is shut down, after each change", async () => {
    const { tenant, report, state } = await holding(server, shutNode);
    await report(N1, "op-down");
    await tenant.load(gold(undefined, { "vpn-name": "Gold" }));
    await report(GOLD, "op-up");
    expect(await state()).toBe("op-up applied ok");
    expect((await summaryOf(tenant)).nodes[0]).toMatchObject({ status: "op-down", "admin-down": true });
  });

  test("a circuit takes its children and their accesses along", async () => {
    const circuits = [circuit("parent", "ge1", SHUT), { name: "child", "parent-ref": circuitRef("parent") }];
    const nodes = [pe(1, [{ id: "a", ...onCircuit("child") }, b]), pe(2, [a])];
    const { report, state } = await holding(server, networkDocument({ circuits }), gold(nodes));
    const [parent, child] = circuits.map(({ name }) => circuitPath(name));
    await report(parent, "op-up");
    expect(await state(parent)).toBe("op-up failed suspended");
    await report(GOLD, "op-up");
    for (const path of [parent, child, A]) await report(path, "op-down");
    expect([await state(parent), await state(child), await state()]).toEqual([
      "op-down applied suspended",
      "op-down applied suspended",
      "op-up applied ok",
    ]);
  });

  test("what rides on a parent circuit is pending once that is shut down, and once it is brought up", async () => {
    const withParent = (more) => [
      circuit("parent", "ge1", more),
      { name: "child", "parent-ref": circuitRef("parent") },
    ];
    const nodes = [pe(1, [{ id: "a", ...onCircuit("child") }]), pe(2, [a])];
    const { tenant, report } = await holding(server, networkDocument({ circuits: withParent() }), gold(nodes));
    const syncs = async () => (await summaryOf(tenant)).nodes.map(({ sync }) => sync);
    await report(GOLD, "op-up");
    const up = { status: { "admin-status": { status: "ietf-vpn-common:admin-up" } } };
    for (const [status, outcome] of [
      [SHUT, "applied"],
      [up, "failed"],
    ]) {
      await tenant.load(networkDocument({ circuits: withParent(status) }));
      expect((await eventsOf(tenant)).at(-1).data).toMatchObject({ path: GOLD, cause: circuitPath("parent") });
      expect(await syncs()).toEqual(["pending", "applied"]);
      await report(N1, "op-down");
      expect(await syncs()).toEqual([outcome, "applied"]);
    }
  });
});

describe("a segment", () => {
  test("keeps a status for each PE, under any of its names", async () => {
    const { tenant, report, send, state, elements } = await holding(server, segmentOn(["ae1", "ae1"]));
    await putPes(tenant, { paris: { "router-id": PE2 } });
    await report(ES, "op-up", { element: "192.000.002.001", sequence: 1 });
    expect(await state(ES)).toBe("op-unknown pending unknown");
    await report(ES, "op-down", { element: "paris", message: "No LACP" });
    await report(ES, "op-up", { element: PE1, sequence: 1 });
    await report(ES, "op-up");
    expect([await state(ES), await elements(ES)]).toEqual([
      "op-down failed degraded",
      [`${PE1} op-up`, `${PE2} op-down`],
    ]);
    expect((await summaryOf(tenant, ES)).elements[1].message).toBe("No LACP");
    expect((await send(ES, "op-up", { element: PE2, sequence: 1 })).status).toBe(409);
    await report(ES, "op-up", { element: PE2 });
    expect(await state(ES)).toBe("op-up applied ok");
  });

  test("takes a report on the whole for each PE that has not reported on the latest change", async () => {
    const { tenant, report, state, elements } = await holding(server, segmentOn(["ae1", "ae1"]));
    await report(ES, "op-down", { element: PE1 });
    await tenant.load(segmentOn(["ae1", "ae1"], "single-active"));
    await report(ES, "op-up");
    expect(await state(ES)).toBe("op-up applied ok");
    await report(ES, "op-down");
    await report(ES, "op-up", { element: PE1 });
    expect(await elements(ES)).toEqual([`${PE1} op-up`, `${PE2} op-down`]);
  });

  test("knows nothing of a member that is new or has moved, and forgets one that has left", async () => {
    const { tenant, report, state, elements } = await holding(server, segmentOn(["ae1", "ae1"]));
    const put = (ports) => putSegment(tenant, Object.values(segmentOn(ports))[0]["ethernet-segment"][0]);
    await report(ES, "op-up");
    await put(["ae1", "ae2", "ae1"]);
    await report(ES, "op-up", { sequence: 2 });
    expect(await elements(ES)).toEqual([`${PE1} op-up`, `${PE2} op-unknown`, `${PE3} op-unknown`]);
    await report(ES, "op-down", { element: PE3 });
    await put(["ae1", "ae2"]);
    for (const element of [PE1, PE2]) await report(ES, "op-up", { element });
    expect(await state(ES)).toBe("op-up applied ok");
  });

  test("that lists no members awaits the PEs of its accesses", async () => {
    const segment = segmentDocument({ name: "es", "esi-auto": { auto: [null] } });
    const { report, state, elements } = await holding(server, segment, evpn([homed("ae1", 5), homed("ae1", 5)]));
    await report(ES, "op-up", { element: PE1 });
    expect([await state(ES), await elements(ES)]).toEqual([
      "op-unknown pending unknown",
      [`${PE1} op-up`, `${PE2} op-unknown`],
    ]);
    await report(ES, "op-up", { element: PE2 });
    expect(await state(ES)).toBe("op-up applied ok");
  });
});

test("`element` on a service means its nodes on that PE, and a PE that is not there is refused", async () => {
  const nodes = [pe(1, [a]), pe(2, [a]), pe(3, [b], { "ne-id": PE1 })];
  const { tenant, report, send } = await holding(server, gold(nodes), segmentOn(["ae1", "ae1"]));
  await report(GOLD, "op-down", { element: PE2 });
  await report(GOLD, "op-up", { element: PE1, sequence: 1 });
  expect((await summaryOf(tenant)).nodes.map(({ status }) => status)).toEqual(["op-up", "op-down", "op-up"]);
  expect((await send(GOLD, "op-up", { element: PE2, sequence: 1 })).status).toBe(409);
  expect((await eventsOf(tenant, `events=*.status&elements=${PE2}`)).map(({ data }) => data.report.element)).toEqual([
    PE2,
  ]);

  const before = await lastSequence(tenant);
  for (const path of [GOLD, N1, A, ES]) {
    const { status, body } = await send(path, "op-up", { element: PE3 });
    expect([status, body.detail]).toEqual([
      404,
      expect.stringMatching(/not on the PE "192.0.2.3". It is on "192.0.2.1"/),
    ]);
  }
  expect(await lastSequence(tenant)).toBe(before);
});

test("drift degrades a service until a report comes without it", async () => {
  const { tenant, report, send, state } = await holding(server, gold([pe(1, [a]), pe(2, [a])]));
  await report(GOLD, "op-up");
  for (const _ of [1, 2]) await report(N1, "op-up", { sequence: 1, drift: ["MTU is 1500"] });
  await report(A, "op-up", { sequence: 1, drift: Array(30).fill("x".repeat(600)) });
  const [node] = (await summaryOf(tenant)).nodes;
  expect([await state(), node.drift, node.accesses[0].drift]).toEqual([
    "op-up applied degraded",
    ["MTU is 1500"],
    Array(20).fill("x".repeat(500)),
  ]);
  await report(N1, "op-up", { sequence: 1, drift: [] });
  await report(A, "op-up", { sequence: 1 });
  const events = (await eventsOf(tenant, "events=*.status")).map(({ data }) => data);
  expect(events.map(({ health }) => health)).toEqual(["ok", "degraded", "degraded", "degraded", "ok"]);
  expect(events[1].report.drift).toEqual(["MTU is 1500"]);
  expect((await send(N1, "op-up", { drift: "MTU" })).body.detail).toMatch(/drift/);
});

test("status=failed finds a service with a failed node while another is pending", async () => {
  const { tenant, report } = await holding(server, gold([pe(1, [a]), pe(2, [a])]));
  const found = async (query) => (await tenant.list(`/v1/intents?${query}`)).map(({ sync }) => sync);
  expect(await found("status=failed")).toEqual([]);
  await report(N1, "op-down");
  expect([await found("status=failed"), await found("status=pending"), await found("sync=failed")]).toEqual([
    ["pending"],
    ["pending"],
    [],
  ]);
  await tenant.load(gold(undefined, { "vpn-name": "Mended" }));
  expect(await found("status=failed")).toEqual([]);
});
