import { describe, expect, test } from "vitest";
import { serviceIn, stored } from "../support/answers.js";
import { L2, L3, SEGMENTS } from "../support/client.js";
import { AUTO, l2Body, l2Document, l2Node, l2Service, l3Body, l3Service } from "../support/intents.js";
import { GOLD, nodePath } from "../support/paths.js";
import { seeded } from "../support/random.js";
import { subscribe } from "../support/receiver.js";
import { until } from "../support/repeat.js";
import { createServices, eventsOf, lastSequence, yangPatch } from "../support/requests.js";
import { example, useServer } from "../support/server.js";
import { gold, nodesIn } from "./support.js";

const server = useServer();
const commit = { id: expect.any(String), last: true };
const NODE = "/ietf-network:networks/network=core/node=192.0.2.14";
const applyPatch = (tenant, edits) => stored(yangPatch(tenant, edits));
const titles = (events) => events.map(({ type, data }) => `${type} ${data.path.split("=").at(-1)}`);

async function eventsFrom(tenant, write) {
  const after = await lastSequence(tenant);
  await write();
  return eventsOf(tenant, `after=${after}`);
}

test("an event has the result with its assigned values, and on delete the last form", async () => {
  const tenant = await server.tenant();
  await tenant.ok("POST", L2, gold({ profile: { "rd-auto": AUTO } }));
  const first = await tenant.ok("GET", GOLD);
  await tenant.ok("PATCH", GOLD, l2Body({ "vpn-id": "gold", "vpn-name": "Gold" }));
  const second = await tenant.ok("GET", GOLD);
  await tenant.ok("DELETE", GOLD);

  const timestamp = expect.stringMatching(/^\d{4}-\d\d-\d\dT[\d:.]+Z$/);
  const naming = {
    "edit-id": "1",
    operation: "create",
    target: `${GOLD}/vpn-name`,
    value: { "ietf-l2vpn-ntw:vpn-name": "Gold" },
  };
  expect(JSON.stringify(first)).toContain('"auto-assigned-rd":"0:64500:1"');
  expect(await eventsOf(tenant)).toEqual([
    { type: "l2vpn.created", timestamp, data: { sequence: 1, path: GOLD, commit, intent: first, changes: [] } },
    { type: "l2vpn.updated", timestamp, data: { sequence: 2, path: GOLD, commit, intent: second, changes: [naming] } },
    { type: "l2vpn.deleted", timestamp, data: { sequence: 3, path: GOLD, commit, intent: second, changes: [] } },
  ]);
});

describe("within a commit", () => {
  test("what is referred to comes first, and goes last", async () => {
    const tenant = await server.tenant();
    const document = example("attachment-circuit");
    document["ietf-network:networks"].network[0].node[0]["ietf-ac-ntw:ac"].reverse();
    const order = [
      "bearer.* paris-fibre-9",
      "attachment-circuit.* cloud-on-ramp",
      "network.* core",
      "network.* 192.0.2.14",
      "attachment-circuit.* on-ramp",
      "attachment-circuit.* on-ramp-east",
      "l3vpn.* cloud-access",
    ];
    const created = await eventsFrom(tenant, () => tenant.load(document));
    expect(titles(created)).toEqual(order.map((title) => title.replace("*", "created")));
    const deleted = await eventsFrom(tenant, () => tenant.ok("PUT", "", { "ietf-restconf:data": {} }));
    expect(titles(deleted)).toEqual(order.toReversed().map((title) => title.replace("*", "deleted")));
  });

  test("a new circuit comes before the SAP that names it, and a deleted one after", async () => {
    const tenant = await server.tenant();
    await tenant.load(example("attachment-circuit"));
    const circuit = `${NODE}/ietf-ac-ntw:ac=spare`;
    const binding = `${NODE}/ietf-sap-ntw:service=ietf-vpn-common:l3vpn/sap=paris-9/ietf-ac-ntw:ac=spare`;
    const reference = { "ac-ref": "spare", "node-ref": "192.0.2.14", "network-ref": "core" };
    const added = await eventsFrom(tenant, () =>
      applyPatch(tenant, [
        { operation: "create", target: binding, value: { "ietf-ac-ntw:ac": [reference] } },
        { operation: "create", target: circuit, value: { "ietf-ac-ntw:ac": [{ name: "spare" }] } },
      ]),
    );
    expect(titles(added)).toEqual(["attachment-circuit.created spare", "network.updated 192.0.2.14"]);
    const removed = await eventsFrom(tenant, () =>
      applyPatch(
        tenant,
        [circuit, binding].map((target) => ({ operation: "delete", target })),
      ),
    );
    expect(titles(removed)).toEqual(["network.updated 192.0.2.14", "attachment-circuit.deleted spare"]);
  });

  test("a segment that a service completes comes before the service", async () => {
    const tenant = await server.tenant();
    const { "ietf-l2vpn-ntw:l2vpn-ntw": services, ...segments } = example("mpls-evpn");
    await tenant.load(segments);
    const events = await eventsFrom(tenant, () => tenant.load({ "ietf-l2vpn-ntw:l2vpn-ntw": services }));
    expect(titles(events)).toEqual(["ethernet-segment.updated data-centre", "l2vpn.created dc-stretch"]);
    expect(events[0].data.changes).toMatchObject([
      { target: expect.stringContaining(`${SEGMENTS}/ethernet-segment=data-centre/`) },
    ]);
    expect(JSON.stringify(events[0].data.changes)).toContain("01:00:00:5e:00:53:01:00:07:00");
  });

  test("a service that gives up its RD goes before the one that takes it", async () => {
    const tenant = await server.tenant();
    const holding = (id) => l2Document(l2Service(id, { profile: { rd: "0:64500:9" } }));
    await tenant.load(holding("old"));
    const events = await eventsFrom(tenant, () => tenant.ok("PUT", "", { "ietf-restconf:data": holding("new") }));
    expect(titles(events)).toEqual(["l2vpn.deleted old", "l2vpn.created new"]);
  });
});

test("`changes`, sent as a YANG Patch, turn a copy of the old intent into the new one", async () => {
  const [tenant, mirror] = [await server.tenant(), await server.tenant()];
  const random = seeded(6);
  const some = (items) => items.filter(() => random() < 0.7);
  const version = () =>
    l2Service("gold", {
      "vpn-name": random.pick([undefined, "Gold", "a/b=c,d"]),
      "underlay-transport": { protocol: some(["ldp", "sr", "gre"]).sort(() => random() - 0.5) },
      profile: random.pick([{}, { rd: "0:64500:77" }, { "rd-auto": AUTO }, { "rd-suffix": 5, "svc-mtu": 9000 }]),
      nodes: some([1, 2, 3]).map((node) =>
        l2Node(`pe/${node}`, `192.0.2.${node}`, {
          description: random.pick([undefined, "edge"]),
          accesses: some(["1/1,a", "1/2"]).map((id) => ({ id, description: random.pick([undefined, "x", "y"]) })),
        }),
      ),
    });
  // The order of a list's entries means nothing here, and that of `protocol` does.
  const sorted = (_, value) =>
    Array.isArray(value) && typeof value[0] === "object"
      ? value.toSorted((a, b) => String(a?.["vpn-node-id"] ?? a?.id).localeCompare(b?.["vpn-node-id"] ?? b?.id))
      : value;
  const read = async (client) => JSON.parse((await client.get(GOLD)).text, sorted);

  for (const client of [tenant, mirror]) await createServices(client, "gold");
  const operations = new Set();
  for (let round = 0; round < 25; round++) {
    for (const { data } of await eventsFrom(tenant, () => tenant.ok("PUT", GOLD, l2Body(version())))) {
      await applyPatch(mirror, data.changes);
      for (const { operation } of data.changes) operations.add(operation);
    }
    expect(await read(mirror)).toEqual(await read(tenant));
  }
  expect([...operations].sort()).toEqual(["create", "delete", "move", "replace"]);
});

describe("past 256 KB", () => {
  const sized = (kilobytes, letter = "x") =>
    l2Body(
      l2Service("gold", {
        nodes: Array.from({ length: kilobytes / 10 }, (_, index) =>
          l2Node(`pe${index}`, `192.0.2.${index}`, { description: letter.repeat(10_000) }),
        ),
      }),
    );

  test("the intent is left out, and a small domain still gets its own", async () => {
    const tenant = await server.tenant();
    const [whole, domain] = [await subscribe(tenant), await subscribe(tenant, undefined, { elements: ["192.0.2.3"] })];
    await tenant.ok("PUT", GOLD, sized(250));
    await tenant.ok("PUT", GOLD, sized(270));
    await tenant.ok("PUT", GOLD, sized(1500, "y"));
    await tenant.ok("DELETE", nodePath(GOLD, "pe3"));
    await tenant.ok("DELETE", GOLD);

    const shapes = (await whole.drained()).map(({ data }) => ["intent" in data, data.truncated, data.changes.length]);
    expect(shapes).toEqual([
      [true, undefined, 0],
      [false, true, 2],
      [false, true, 0],
      [false, true, 1],
      [false, true, 0],
    ]);
    for (const { text } of whole.deliveries) expect(Buffer.byteLength(text)).toBeLessThanOrEqual(256 * 1024);
    const seen = await domain.drained();
    expect(seen.map(nodesIn)).toEqual([["pe3"], ["pe3"], []]);
    expect(serviceIn(seen[1])["vpn-nodes"]["vpn-node"][0].description).toBe("y".repeat(10_000));
  });

  test("counts bytes, not characters", async () => {
    const tenant = await server.tenant();
    await tenant.ok("PUT", GOLD, sized(100, "東"));
    expect((await eventsOf(tenant))[0].data).toEqual({ sequence: 1, path: GOLD, commit, changes: [], truncated: true });
  });
});

test("patterns choose event types, and status events come only when asked for", async () => {
  const tenant = await server.tenant();
  const endpoints = [];
  for (const events of [undefined, ["l2vpn.*"], ["*.deleted", "l3vpn.created"], ["*"]])
    endpoints.push(await subscribe(tenant, undefined, { events }));
  await createServices(tenant, "gold");
  await tenant.ok("POST", L3, l3Body(l3Service("silver")));
  await tenant.ok("POST", "/v1/reports", { path: GOLD, sequence: 1, status: "op-up" });
  await tenant.ok("DELETE", GOLD);
  for (const endpoint of endpoints) await endpoint.drained();
  expect(endpoints.map((endpoint) => endpoint.sequences())).toEqual([
    [1, 2, 4],
    [1, 3, 4],
    [2, 4],
    [1, 2, 3, 4],
  ]);
});

test("key material goes only where it was asked for", async () => {
  const tenant = await server.tenant();
  const echo = ({ text }) => (text.includes("updated") ? { status: 410, body: text } : 204);
  const [plain, trusted] = [await subscribe(tenant), await subscribe(tenant, echo, { "include-secrets": true })];
  const chain = (keystring) => ({
    "ietf-key-chain:key-chains": {
      "key-chain": [{ name: "bgp", key: [{ "key-id": "1", "crypto-algorithm": "md5", "key-string": { keystring } }] }],
    },
  });
  await tenant.load(chain("hush-one"));
  await tenant.load(chain("hush-two"));
  expect(JSON.stringify(await plain.drained())).not.toContain("hush");
  expect(plain.sequences()).toEqual([1, 2]);
  const [created, updated] = await trusted.events(2);
  expect([JSON.stringify(created.data.intent), JSON.stringify(updated.data.changes)]).toEqual([
    expect.stringContaining("hush-one"),
    expect.stringContaining("hush-two"),
  ]);
  expect(await until(async () => (await trusted.attempts())[1] && (await trusted.attempts())[0])).toMatchObject({
    status: 410,
    reply: null,
  });
  for (const path of ["/v1/events", "/v1/snapshot"]) {
    expect((await tenant.get(path)).text).not.toContain("hush");
    expect((await tenant.get(`${path}?include-secrets=true`)).text).toContain("hush-two");
    expect((await (await tenant.as("reader")).get(`${path}?include-secrets=true`)).status).toBe(403);
  }
});

test("polling pages by cursor or by sequence, and passes what its filter leaves out", async () => {
  const tenant = await server.tenant();
  await tenant.load(l2Document(...Array.from({ length: 250 }, (_, index) => l2Service(`s${index}`))));
  await tenant.ok("POST", L3, l3Body(l3Service("a")));
  await tenant.ok("POST", L3, l3Body(l3Service("b")));
  const poll = async (query) => {
    const { items, next, sequence } = await tenant.ok("GET", `/v1/events?${query}`);
    return [items.map(({ data }) => data.sequence), next !== null, sequence];
  };
  expect((await eventsOf(tenant, "after=2&limit=70")).map(({ data }) => data.sequence)).toEqual(
    Array.from({ length: 250 }, (_, index) => index + 3),
  );
  expect(await poll("after=0&limit=2")).toEqual([[1, 2], true, 2]);
  expect(await poll("after=0&limit=1&events=l3vpn.*")).toEqual([[251], true, 251]);
  expect(await poll("after=0&events=bearer.*")).toEqual([[], false, 252]);
  expect(await poll("after=252")).toEqual([[], false, 252]);
  for (const query of ["after=-1", "after=x", "cursor=x", "limit=1001", "events=vpn"])
    expect((await tenant.get(`/v1/events?${query}`)).status).toBe(400);
});
