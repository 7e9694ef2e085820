// Two databases, and moving a tenant between them.
import { Webhook } from "standardwebhooks";
import { describe, expect, test } from "vitest";
import { sapNetwork } from "../support/circuits.js";
import { L2, SEGMENTS } from "../support/client.js";
import { dump, tablesWith } from "../support/database.js";
import { AUTO, l2Body, l2Document, l2Node, l2Service, l3Document, segmentDocument } from "../support/intents.js";
import { keyChain, keyChainDocument, keyedService } from "../support/keys.js";
import { startReceiver } from "../support/receiver.js";
import { times } from "../support/repeat.js";
import { example, useServer } from "../support/server.js";
import { carriedUsageOf, exportPages, importInto, stateOf } from "../support/transfer.js";

const server = useServer({ shards: 2, variables: { WIREBOOK_RETRY_BASE_MS: "1500" } });
const auto = (id) => l2Service(id, { profile: { "rd-auto": AUTO } });
const importPages = async (pages) => importInto(await server.tenant({ shard: 1, asn: 65001 }), pages);

test("new tenants take turns on the shards, and each delivers, retries included", async () => {
  const tenants = [await server.tenant(), await server.tenant()];
  const dumps = [await dump(server, "DB"), await dump(server, "DB_1")];
  const homes = tenants.map(({ id }) =>
    dumps.flatMap((tables, shard) => (tablesWith(tables, id).length > 0 ? [shard] : [])),
  );
  expect(homes.sort()).toEqual([[0], [1]]);
  expect((await server.admin.list("/v1/tenants?limit=1")).map(({ id }) => id)).toEqual(
    tenants.map(({ id }) => id).sort(),
  );

  await Promise.all(
    tenants.map(async (tenant) => {
      const receiver = await startReceiver(() => (receiver.deliveries.length === 1 ? 500 : 204));
      const { secret } = await tenant.ok("POST", "/v1/webhooks", { url: receiver.url });
      await tenant.ok("POST", L2, l2Body(auto("gold")));
      await receiver.events(2);
      const { text, headers } = receiver.deliveries[1];
      expect(JSON.stringify(new Webhook(secret).verify(text, headers))).toContain('"auto-assigned-rd":"0:64500:1"');
    }),
  );
});

const policy = (name, conditions) => ({ name, statements: { statement: [{ name: "s", conditions }] } });
const circuit = (name, node, network) => ({
  name,
  ...(node && { "parent-ref": { "ac-ref": "parent", "node-ref": node, "network-ref": network } }),
});

/** In each of these, a record refers to one that sorts after it. */
const FORWARD = {
  "ietf-interfaces:interfaces": { interface: [{ name: "eth0", type: "iana-if-type:ethernetCsmacd" }] },
  "ietf-routing-policy:routing-policy": {
    "policy-definitions": {
      "policy-definition": [
        policy("a", { "call-policy": "b" }),
        policy("b", { "call-policy": "c" }),
        policy("c", { "match-interface": { interface: "eth0" } }),
      ],
    },
  },
  "ietf-ac-svc:attachment-circuits": { ac: [{ name: "a-child", "parent-ref": ["z-parent"] }, { name: "z-parent" }] },
  "ietf-bearer-svc:bearers": { bearer: [{ name: "a-member", "bearer-parent-ref": "z-lag" }, { name: "z-lag" }] },
  "ietf-network:networks": {
    network: [sapNetwork("access", "a", circuit("child", "z", "metro")), sapNetwork("metro", "z", circuit("parent"))],
  },
};

/** Every example, with values that a fresh allocation would not arrive at. */
async function richTenant() {
  const tenant = await server.tenant({ shard: 0, "foreign-data": "keep" });
  await tenant.ok("POST", "/v1/pools", {
    name: "links",
    kind: "ipv4-prefix",
    prefix: "10.0.0.0/24",
    "prefix-length": 31,
  });
  await tenant.ok("POST", "/v1/pools", { name: "tags", kind: "vlan", ranges: [{ from: 100, to: 199 }] });
  const gaps = ["rd", "rd-suffix", "route-target", "esi", "vsi"].map((kind) => ({
    pool: `default-${kind}`,
    holder: "gap",
  }));
  const { items } = await tenant.ok("POST", "/v1/allocations", { allocations: gaps });
  const allocations = [
    { pool: "default-rd", holder: "later", ttl: 3600 },
    { pool: "links", holder: "a to b" },
    { pool: "tags", holder: "port", scope: "192.0.2.11/ae1" },
  ];
  await tenant.ok("POST", "/v1/allocations", { allocations });
  for (const name of [
    "vpws",
    "vpls",
    "vpws-evpn",
    "mpls-evpn",
    "vxlan-evpn",
    "pbb-evpn",
    "l3vpn",
    "snooping",
    "attachment-circuit",
  ])
    await tenant.load(example(name));
  const typed = (name, type, more) => ({ name, "esi-type": `ietf-ethernet-segment:esi-type-${type}`, ...more });
  const lacp = { "lag-interface": { lacp: { "system-id": "00:00:5e:00:53:77", "admin-key": 3 } } };
  const onSegments = ["mac", "router", "asn"].map((name) => ({
    id: name,
    connection: lacp,
    group: [{ "group-id": name, "ethernet-segment-identifier": name }],
  }));
  await tenant.load({
    ...FORWARD,
    ...keyChainDocument(keyChain("chain", "a key string")),
    ...l3Document(keyedService("keyed", "a BGP key")),
    ...segmentDocument(
      { name: "pooled", "esi-auto": AUTO },
      typed("bridge", "2-bridge"),
      typed("mac", "3-mac"),
      typed("router", "4-router-id"),
      typed("asn", "5-asn"),
    ),
    ...l2Document(
      { ...auto("z/odd, name"), "example-vendor:options": { big: "18446744073709551615", list: [1, { a: null }] } },
      l2Service("on-segments", {
        profile: { "local-autonomous-system": 64999 },
        nodes: [l2Node("pe", "192.0.2.99", { accesses: onSegments })],
      }),
    ),
  });
  const { sequence } = await tenant.ok("GET", "/v1/tenant");
  await tenant.ok("POST", "/v1/reports", {
    path: `${SEGMENTS}/ethernet-segment=bridge`,
    sequence,
    status: "op-up",
    esi: "02:00:00:5e:00:53:02:80:00:00",
  });
  for (const { id } of items) await tenant.ok("DELETE", `/v1/allocations/${id}`);
  return tenant;
}

describe("an export, imported on the other shard", () => {
  test.each([1000, 1])("reads back equal in pages of %i", async (limit) => {
    const source = await richTenant();
    const [state, pages] = [await stateOf(source), await exportPages(source, limit)];
    const esis = JSON.stringify(state.data).match(/"auto-ethernet-segment-identifier":"0./g);
    expect(new Set(esis.map((text) => text.at(-1)))).toEqual(new Set("012345"));

    const target = await importPages(pages);
    expect(await stateOf(target)).toEqual(state);
    expect(await target.ok("GET", "/v1/tenant")).toMatchObject({ shard: 1, asn: 64500, "foreign-data": "keep" });
    if (limit < 1000) return;

    const { sequence } = await target.ok("GET", "/v1/tenant");
    await importInto(target, pages);
    expect((await target.ok("GET", "/v1/tenant")).sequence).toBe(sequence);

    for (const tenant of [source, target]) await tenant.load(l2Document(auto("a"), auto("b")));
    const grown = await stateOf(source);
    expect(await stateOf(target)).toEqual(grown);
    expect(await stateOf(await importPages(await exportPages(target)))).toEqual(grown);
  });

  test("is as of its first page, whatever is written meanwhile", async () => {
    const source = await server.tenant({ shard: 0 });
    await source.load(FORWARD);
    const before = await source.ok("GET", "");
    const pages = await exportPages(source, 1, () =>
      source.ok("PUT", "", { "ietf-restconf:data": l2Document(auto("new")) }),
    );
    expect(await (await importPages(pages)).ok("GET", "")).toEqual(before);
  });

  test("carries a service of many nodes, and records that are too large for one page", async () => {
    const source = await server.tenant({ shard: 0 });
    const nodes = times(1200, (index) => l2Node(`pe${1200 - index}`, `pe${index}.example.net`));
    await source.load(l2Document(l2Service("wide", { profile: { "rd-auto": AUTO }, nodes })));
    for (const id of times(7, (index) => `big${index}`))
      await source.load(l2Document(l2Service(id, { "vpn-description": "é".repeat(700_000) })));
    const target = await importPages(await exportPages(source));
    for (const path of [`${L2}/vpn-service=wide`, `${L2}/vpn-service=big6`])
      expect((await target.get(path)).text === (await source.get(path)).text).toBe(true);
    expect(await carriedUsageOf(target)).toEqual(await carriedUsageOf(source));
  });

  test("lacks the default pools that were deleted", async () => {
    const source = await server.tenant({ shard: 0 });
    await source.ok("DELETE", "/v1/pools/default-vsi");
    expect(await stateOf(await importPages(await exportPages(source, 2)))).toEqual(await stateOf(source));
  });

  test("has its webhooks paused, with the secrets that their receivers know", async () => {
    const [source, receiver] = [await server.tenant({ shard: 0 }), await startReceiver()];
    await source.ok("POST", L2, l2Body(auto("before")));
    const { id, secret } = await source.ok("POST", "/v1/webhooks", { url: receiver.url, events: ["l2vpn.*"] });
    const pages = await exportPages(source);
    const target = await importPages([...pages, pages.at(-1)]);
    expect(await target.list("/v1/webhooks")).toMatchObject([{ id, state: "paused", events: ["l2vpn.*"] }]);
    await target.ok("POST", L2, l2Body(auto("after")));
    await target.ok("POST", `/v1/webhooks/${id}/resume`);
    await receiver.events(1);
    const [{ text, headers }] = receiver.deliveries;
    expect(new Webhook(secret).verify(text, headers).data.path).toBe(`${L2}/vpn-service=after`);
  });
});

describe("an import", () => {
  const RD = "/global-parameters-profiles/global-parameters-profile=main/rd-auto/auto-assigned-rd";
  const record = (id, more) => ({ type: "record", path: `${L2}/vpn-service=${id}`, config: auto(id), ...more });
  const withRd = (value) => record("b", { assigned: { [RD]: { value, pool: "default-rd" } } });
  const header = { type: "tenant", format: 1, asn: 64500, "foreign-data": "refuse" };
  const reservation = (holder) => ({ type: "allocation", id: "alc_1", pool: "default-vsi", holder, value: holder });

  test.each([
    ["an RD that is taken", [record("a"), withRd("0:64500:1")], 409, "vpn-service=holder"],
    ["another ASN", [{ ...header, asn: 65001 }], 409, "new tenant"],
    ["a later format", [{ ...header, format: 2 }], 400, "format"],
    ["a value that is no RD", [withRd("blue")], 400, "assigned"],
    ["a path that is no record's", [record("a", { path: L2 })], 400, "path of a record"],
    ["keys that disagree", [record("a", { config: auto("b") })], 400, "keys"],
    ["an unknown member", [record("a", { config: { ...auto("a"), colour: 1 } })], 400, "colour"],
    ["mixed items", [header, record("a")], 400, "one type"],
    ["an id twice", [reservation("1"), reservation("2")], 400, "twice"],
    ["more than the quota", times(3, (index) => record(`s${index}`)), 409, "quota"],
  ])("of %s is refused and leaves nothing", async (_, items, status, cause) => {
    const tenant = await server.tenant({ quotas: { intents: 3 } });
    await tenant.ok("POST", L2, l2Body(auto("holder")));
    const before = await stateOf(tenant);
    const answer = await tenant.post("/v1/import", { items });
    expect([answer.status, answer.text]).toEqual([status, expect.stringContaining(cause)]);
    expect(await stateOf(tenant)).toEqual(before);
  });
});

test("a closed shard gets a new tenant only on request", async () => {
  await server.restart({ WIREBOOK_CLOSED_SHARDS: "0" });
  const shardOf = async (order) =>
    (await server.admin.ok("POST", "/v1/tenants", { name: "a", asn: 1, ...order })).shard;
  expect([await shardOf(), await shardOf(), await shardOf({ shard: 0 })]).toEqual([1, 1, 0]);
});
