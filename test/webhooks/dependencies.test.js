import { describe, expect, test } from "vitest";
import { warnedOf } from "../support/answers.js";
import { circuitRef, networkDocument, onCircuit, requestDocument, sap } from "../support/circuits.js";
import {
  AUTO,
  bgpService,
  dot1q,
  l2Access,
  l2Document,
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
} from "../support/intents.js";
import { keyChain, keyChainDocument, keyedService, keyPath } from "../support/keys.js";
import { about, BLUE, circuitPath, l2Path, nodePath, REQUESTS, segmentPath } from "../support/paths.js";
import { subscribe } from "../support/receiver.js";
import { times } from "../support/repeat.js";
import { elementOf, eventsOf, historyOf, lastSequence, putL3, summaryOf, write } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const nameOf = (path) => path.split("=").at(-1);
const outline = ({ type, data }) => `${type} ${nameOf(data.path)}`;
const profile = { "rd-auto-suffix": AUTO, ...RT_AUTO };

async function store(tenant, ...documents) {
  const answer = await write(tenant, Object.assign({}, ...documents));
  expect(answer.errors ?? []).toEqual([]);
  return answer;
}

/** The events that a change brings, for a poll with this query. */
async function heard(tenant, query, change) {
  const after = await lastSequence(tenant);
  await change();
  return eventsOf(tenant, `after=${after}&${query}`);
}

const reportUp = async (tenant, path) =>
  tenant.ok("POST", "/v1/reports", { path, status: "op-up", sequence: await lastSequence(tenant) });
const snapshotOf = async (tenant, element) =>
  (await tenant.list(`/v1/snapshot?elements=${element}`)).map(({ path }) => nameOf(path));

const parent = (vlan, members) => ({
  name: "parent",
  "l2-connection": { ...dot1q(vlan), "l2-termination-point": "xe1" },
  ...members,
});
const child = { name: "child", "parent-ref": circuitRef("parent") };
const circuits = (...list) => networkDocument({ circuits: list });
const blue = (...nodes) => l3Document(l3Service("blue", { profile, nodes }));
const riding = (id, neId, access = onCircuit("child")) => l3Node(id, neId, { accesses: [{ id: "a", ...access }] });

const segment = (members) =>
  segmentDocument({
    name: "dc",
    "esi-auto": AUTO,
    member: [PE1, PE2].map((neId) => ({ "ne-id": neId, "interface-id": "ae1" })),
    ...members,
  });
const SINGLE_ACTIVE = { "esi-redundancy-mode": "ietf-ethernet-segment:single-active" };
const lan = (id, vlan, numbers = [1, 2]) =>
  bgpService(
    id,
    "mpls-evpn",
    numbers.map((number) => pe(number, [l2Access("a", "ae1", vlan, onSegment("dc"))])),
    { profile },
  );

describe("a circuit under another name of the PE", () => {
  test("comes with its parent before the service that needs it, and goes after it", async () => {
    const tenant = await server.tenant();
    await store(tenant, circuits(parent(100), child));
    expect(await snapshotOf(tenant, "lisbon")).not.toContain("parent");
    const east = await subscribe(tenant, undefined, { elements: ["lisbon"] });
    const home = await subscribe(tenant, undefined, { elements: [PE1] });
    await east.steer("pause");

    await store(tenant, blue(riding("one", "lisbon")));
    expect(await snapshotOf(tenant, "lisbon")).toEqual(expect.arrayContaining(["parent", "child"]));
    await store(tenant, circuits(parent(200)));
    await tenant.ok("DELETE", BLUE);
    await store(tenant, circuits(parent(300)));

    // The endpoint is late: by now nothing of its domain names the circuit.
    await east.steer("resume");
    expect((await east.drained()).map(outline)).toEqual([
      "attachment-circuit.created parent",
      "attachment-circuit.created child",
      "l3vpn.created blue",
      "attachment-circuit.updated parent",
      "attachment-circuit.updated child",
      "l3vpn.updated blue",
      "l3vpn.deleted blue",
      "attachment-circuit.deleted child",
      "attachment-circuit.deleted parent",
    ]);
    expect(await snapshotOf(tenant, "lisbon")).not.toContain("parent");
    expect(new Set((await home.drained()).map(({ type }) => type))).toEqual(new Set(["attachment-circuit.updated"]));
    const all = await eventsOf(tenant);
    expect(all.map(({ data }) => data.sequence)).toEqual(times(all.length, (index) => index + 1));
  });

  test("stays while another service of the domain needs it", async () => {
    const tenant = await server.tenant();
    const other = l3Service("red", { profile, nodes: [riding("one", "lisbon")] });
    await store(tenant, circuits(parent(100), child), blue(riding("one", "lisbon")));
    expect((await heard(tenant, "elements=lisbon", () => putL3(tenant, other))).map(outline)).toEqual([
      "l3vpn.created red",
    ]);
    const events = await heard(tenant, "elements=lisbon", () => tenant.ok("DELETE", BLUE));
    expect(events.map(outline)).toEqual(["l3vpn.deleted blue"]);
  });

  test("is not taken for a request's, if it is known to be on another PE", async () => {
    const tenant = await server.tenant();
    await store(tenant, requestDocument([{ name: "order" }]), circuits(parent(100, { "svc-ref": "order" })));
    const answer = await store(tenant, blue(riding("one", PE2, { "ietf-ac-glue:ac-svc-ref": "order" })));
    expect(warnedOf(answer)).toEqual(["circuit-on-other-pe"]);
    expect((await elementOf(tenant, PE2)).services[0].accesses[0].attachment.port).toBe(null);
    expect(await snapshotOf(tenant, PE2)).not.toContain("parent");
  });

  test("is in every page of a snapshot as it was needed at the first", async () => {
    const tenant = await server.tenant();
    await store(tenant, circuits(parent(100), child), blue(riding("one", "lisbon")));
    const first = await tenant.ok("GET", "/v1/snapshot?elements=lisbon&limit=1");
    await tenant.ok("DELETE", BLUE);
    const rest = await tenant.ok("GET", `/v1/snapshot?elements=lisbon&cursor=${first.next}`);
    expect(rest.items.map(({ path }) => nameOf(path))).toEqual(expect.arrayContaining(["parent", "child", "blue"]));
  });
});

describe("a change under a service", () => {
  const onRequest = { "ietf-ac-glue:ac-svc-ref": "order" };
  const grouped = (vlan) =>
    requestDocument(
      [{ name: "order", "group-profile-ref": ["group"] }],
      [{ name: "group", "l2-connection": dot1q(vlan, "type") }],
    );
  const bound = (port) => networkDocument({ circuits: [{ name: "child" }], saps: [sap("s", port, "child")] });

  test.for([
    ["a parent's VLAN", circuits(parent(100), child), onCircuit("child"), circuits(parent(200)), "parent"],
    ["a SAP's port", bound("xe1"), onCircuit("child"), bound("xe2"), "s"],
    ["a group profile", grouped(100), onRequest, grouped(200), "group"],
    [
      "a circuit that realises the request",
      grouped(100),
      onRequest,
      circuits(parent(100, { "svc-ref": "order" })),
      "parent",
    ],
  ])("to %s turns only the nodes on it pending", async ([, before, access, change, cause]) => {
    const tenant = await server.tenant();
    await store(tenant, before, blue(riding("one", PE1, access), l3Node("two", PE2)));
    await reportUp(tenant, BLUE);
    const { etag } = Object.fromEntries((await tenant.get(BLUE)).headers);
    const after = await lastSequence(tenant);
    await store(tenant, change);

    const { data } = (await eventsOf(tenant, `after=${after}&elements=${PE1}`)).at(-1);
    expect([data.path, nameOf(data.cause), data.changes]).toEqual([BLUE, cause, []]);
    expect(await eventsOf(tenant, `after=${after}&elements=${PE2}&events=l3vpn.*`)).toEqual([]);
    const summary = await summaryOf(tenant, BLUE);
    expect([summary.sequence, ...summary.nodes.map(({ sync }) => sync)]).toEqual([data.sequence, "pending", "applied"]);
    expect((await elementOf(tenant, PE1)).services[0].sequence).toBe(data.sequence);
    expect((await historyOf(tenant, BLUE))[0].cause).toBe(data.cause);
    expect((await tenant.get(BLUE)).headers.get("etag")).toBe(etag);
    await reportUp(tenant, nodePath(BLUE, "one"));
    expect((await summaryOf(tenant, BLUE)).sync).toBe("applied");
  });

  test.for([
    ["a description", child, parent(100, { description: "Words" })],
    ["a VLAN that the child overrides", { ...child, "l2-connection": dot1q(150) }, parent(200)],
  ])("to %s leaves it alone", async ([, own, change]) => {
    const tenant = await server.tenant();
    await store(tenant, circuits(parent(100), own), blue(riding("one", PE1)));
    const events = await heard(tenant, "", () => store(tenant, circuits(change)));
    expect(events.map(outline)).toEqual(["attachment-circuit.updated parent"]);
  });

  test("shows in a dry run as its impact", async () => {
    const tenant = await server.tenant();
    await store(tenant, segment(), l2Document(lan("one", 10), lan("two", 20, [3])), circuits(parent(100), child));
    await store(tenant, blue(riding("one", "lisbon"), l3Node("two", PE2)));
    const impactOf = async (document) => (await write(tenant, document, "?dry-run=true")).body.impact;
    expect(await impactOf(segment(SINGLE_ACTIVE))).toEqual({
      elements: [PE1, PE2, PE3],
      intents: [l2Path("one"), l2Path("two")],
    });
    expect(await impactOf(circuits(parent(200)))).toEqual({
      elements: [PE1, "lisbon"],
      intents: [BLUE, circuitPath("child")],
    });
    expect(await impactOf(l3Document({ "vpn-id": "blue", "vpn-name": "Blue" }))).toEqual({
      elements: [PE2, "lisbon"],
      intents: [],
    });
    expect(await impactOf(segment())).toEqual({ elements: [], intents: [] });
  });

  test("to a segment reaches all of its 4,000 services in one commit", { timeout: 180_000 }, async () => {
    const tenant = await server.tenant();
    await store(tenant, segment());
    for (let part = 0; part < 4; part++)
      await store(
        tenant,
        l2Document(...times(1000, (index) => lan(`s${part * 1000 + index}`, part * 1000 + index + 1))),
      );
    await reportUp(tenant, l2Path("s3999"));
    const events = await heard(tenant, `elements=${PE2}&limit=1000`, () => store(tenant, segment(SINGLE_ACTIVE)));
    const [own, ...caused] = events.map(({ data }) => data);
    expect(own.path).toBe(segmentPath("dc"));
    expect(new Set(caused.filter(({ cause }) => cause === own.path).map(({ path }) => path)).size).toBe(4000);
    expect(events.filter(({ data }) => data.commit.last)).toEqual([events.at(-1)]);
    expect((await summaryOf(tenant, l2Path("s3999"))).sync).toBe("pending");

    const { items } = await tenant.ok("GET", `/v1/events?after=${own.sequence}&limit=1&include-effective=true`);
    const [carried] = items[0].data.effective["ethernet-segments"];
    expect(carried).toMatchObject(SINGLE_ACTIVE);
    expect(carried).not.toHaveProperty("designated-forwarders");
  });
});

describe("a segment", () => {
  test("comes to a PE that joins it through an access, and leaves the domain of a member that goes", async () => {
    const tenant = await server.tenant();
    await store(tenant, segment());
    const joined = await heard(tenant, `elements=${PE3}`, () => store(tenant, l2Document(lan("one", 10, [1, 3]))));
    expect(joined.map(outline)).toEqual(["ethernet-segment.created dc", "l2vpn.created one"]);
    const left = await heard(tenant, `elements=${PE2}`, () =>
      tenant.ok("DELETE", `${segmentPath("dc")}/member=${PE2},ae1`),
    );
    expect(left.map(({ type, data }) => [type, data["leaves-domain"]])).toEqual([["ethernet-segment.updated", true]]);
  });
});

describe("a commit", () => {
  const onVlan = (id, vlan, number = 1) =>
    bgpService(id, "mpls-evpn", [pe(number, [l2Access("a", "ge1", vlan)])], { profile });

  test("frees a VLAN before it is taken, whatever the order of the request", async () => {
    const tenant = await server.tenant();
    await store(tenant, l2Document(onVlan("a", 1), onVlan("b", 2), onVlan("c", 3)));
    const circuit = { name: "new", "l2-connection": { ...dot1q(1), "l2-termination-point": "ge1" } };
    const events = await heard(tenant, "events=l2vpn.*,attachment-circuit.*", () =>
      store(tenant, circuits(circuit), l2Document(onVlan("a", 2), onVlan("b", 3), onVlan("c", 4))),
    );
    expect(events.map(({ data }) => nameOf(data.path))).toEqual(["c", "b", "a", "new"]);
  });

  test("ends, for each audience, with the last event that it gets, also across pages and in a swap", async () => {
    const tenant = await server.tenant();
    await store(tenant, l2Document(onVlan("a", 1), onVlan("b", 2)));
    const after = await lastSequence(tenant);
    const elsewhere = times(30, (index) => onVlan(`x${index}`, index + 1, 2));
    await store(tenant, l2Document(onVlan("a", 2), onVlan("b", 1), ...elsewhere));
    await store(tenant, l2Document(onVlan("c", 3)));
    for (const [query, ends] of [
      [`elements=${PE1}`, [1, 2]],
      [`elements=${PE2}`, [29]],
      ["", [31, 32]],
    ]) {
      const commits = (await eventsOf(tenant, `after=${after}&limit=1&${query}`)).map(({ data }) => data.commit);
      expect(commits.flatMap(({ last }, index) => (last ? [index] : []))).toEqual(ends);
      expect(new Set(commits.map(({ id }) => id)).size).toBe(ends.length);
    }
  });
});

describe("effective values", () => {
  test("are those of the element view as it was at the event", async () => {
    const tenant = await server.tenant();
    const late = await subscribe(tenant, undefined, {
      elements: [PE1],
      events: ["l3vpn.*"],
      "include-effective": true,
    });
    await late.steer("pause");
    const views = [];
    const circuit = (vlan) => ({ name: "child", "l2-connection": dot1q(vlan) });
    for (const change of [
      {
        ...networkDocument({ circuits: [circuit(100)], saps: [sap("s", "xe1", "child")] }),
        ...blue(riding("one", PE1)),
      },
      networkDocument({ circuits: [circuit(200)], saps: [sap("s", "xe2")] }),
    ]) {
      await store(tenant, change);
      const { "ne-id": _, next, ...view } = await elementOf(tenant, PE1);
      views.push(view);
    }
    expect(views.map(({ services }) => services[0].accesses[0].attachment.port)).toEqual(["xe1", "xe2"]);
    await tenant.put("", { "ietf-restconf:data": {} });
    await late.steer("resume");
    const nothing = { services: [], "ethernet-segments": [], "attachment-circuits": [] };
    expect((await late.drained()).map(({ data }) => data.effective)).toEqual([...views, nothing]);
  });

  test("come in a snapshot too, with the segment's forwarders, and only when asked for", async () => {
    const tenant = await server.tenant();
    await store(tenant, segment(), l2Document(lan("one", 10), lan("two", 11)));
    const view = await elementOf(tenant, PE1);
    const items = await tenant.list(`/v1/snapshot?elements=${PE1}&include-effective=true`);
    expect(items.flatMap(({ effective }) => effective.services)).toEqual(view.services);
    for (const { effective } of items) expect(effective["ethernet-segments"]).toEqual(view["ethernet-segments"]);
    expect(JSON.stringify([await tenant.list("/v1/snapshot"), await eventsOf(tenant)])).not.toContain('"effective"');
  });
});

test("a key that changes is named in withheld, for those who do not get it", async () => {
  const tenant = await server.tenant();
  await putL3(tenant, keyedService("blue", "first-key"));
  await putL3(tenant, keyedService("blue", "second-key"));
  await putL3(tenant, keyedService("blue", "second-key", { "key-id": 2 }));
  await store(tenant, keyChainDocument(keyChain("chain", "third-key")));
  const events = await eventsOf(tenant, "include-effective=true");
  const key = keyPath("blue").replace("/restconf/data", "");
  expect(events.map(({ data }) => data.withheld)).toEqual([
    [key],
    [key],
    undefined,
    [expect.stringContaining("key-chain=chain/key=")],
  ]);
  expect(JSON.stringify(events)).not.toMatch(/(first|second|third)-key/);
  expect(JSON.stringify(await eventsOf(tenant, "include-secrets=true"))).not.toContain("withheld");
});

test("a test-only request is judged, holds nothing, and is announced only while it is a real order", async () => {
  const tenant = await server.tenant();
  const path = `${REQUESTS}/ac=probe`;
  const request = (name, members) =>
    requestDocument([{ name, "l2-connection": { ...dot1q(5, "type"), "bearer-reference": "line" }, ...members }]);
  const probe = request("probe", { "test-only": [null] });
  await store(tenant, probe);
  expect(warnedOf(await store(tenant, request("real")))).toEqual([]);
  expect(warnedOf(await store(tenant, request("probe", { description: "Again" })))).toEqual(["bearer-vlan-shared"]);
  expect(await snapshotOf(tenant, PE1)).toEqual(["real"]);
  await tenant.ok("DELETE", `${path}/test-only`);
  await store(tenant, probe);
  await tenant.ok("DELETE", path);
  expect((await eventsOf(tenant)).map(outline)).toEqual([
    "attachment-circuit.created real",
    "attachment-circuit.created probe",
    "attachment-circuit.deleted probe",
  ]);
  expect(await tenant.list(about("history", path))).toHaveLength(5);
});
