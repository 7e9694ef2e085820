// Every name of a PE means that PE, in every read.
import { expect, test } from "vitest";
import { runSql } from "../support/database.js";
import {
  bgpService,
  l2Access,
  l2Document,
  l2Node,
  l2Service,
  onSegment,
  PE1,
  PE2,
  segmentDocument,
} from "../support/intents.js";
import { about, GOLD, nodePath } from "../support/paths.js";
import { subscribe } from "../support/receiver.js";
import { useServer } from "../support/server.js";
import { IGMP } from "../support/snooping.js";

const server = useServer();
const WRITTEN = { a: "lis", b: "2001:DB8:0::1", c: PE1, d: "lis " };
const ASKED = ["lis", PE1, "192.000.002.001", "2001:db8::1", "2001:0DB8::0001"];
const on = (id, neId, vlan) =>
  l2Service(id, { [IGMP]: { enabled: true }, nodes: [l2Node("n", neId, { accesses: [l2Access("x", "ge1", vlan)] })] });
const listed = async (tenant, limit) => (await tenant.list(`/v1/elements?limit=${limit}`)).map((item) => item["ne-id"]);
const idsOf = (paths) => paths.map((path) => path.split("=").at(-1));

async function withInventory() {
  const tenant = await server.tenant();
  await tenant.ok("PUT", "/v1/inventory/lis", { "router-id": PE1, aliases: ["2001:db8::1"] });
  await tenant.ok("PUT", "/v1/inventory/spare", { "router-id": "192.0.2.9" });
  return tenant;
}

const services = () =>
  l2Document(...Object.entries(WRITTEN).map(([id, neId], index) => on(id, neId, 10 + index)), on("z", PE2, 10));

async function carriedBy(tenant, name) {
  const carried = [];
  for (let cursor = ""; cursor !== null; ) {
    const page = await tenant.ok("GET", `/v1/elements/${name}?limit=1${cursor && `&cursor=${cursor}`}`);
    expect(page["ne-id"]).toBe(name);
    carried.push(...page.services.map((service) => [service["vpn-id"], service["ne-id"]]));
    cursor = page.next;
  }
  return carried;
}

test("the element view, search, riders and snooping find a PE under each name", async () => {
  const tenant = await withInventory();
  await tenant.load(services());
  const ids = Object.keys(WRITTEN);
  for (const name of ASKED) {
    expect(await carriedBy(tenant, name)).toEqual(Object.entries(WRITTEN));
    expect((await tenant.list(`/v1/intents?element=${name}`)).map(({ id }) => id)).toEqual(ids);
    expect((await tenant.list(`/v1/intents/riders?element=${name}&interface=ge1`)).map((one) => one["vpn-id"])).toEqual(
      ids,
    );
    const device = await tenant.ok("GET", `/v1/elements/${name}/snooping`);
    expect(device["ietf-network-instance:network-instances"]["network-instance"].map((one) => one.name)).toEqual(ids);
  }
  for (const limit of [1, 2, 100]) expect(await listed(tenant, limit)).toEqual([PE2, "lis", "spare"]);
  expect(await carriedBy(tenant, "192.0.2.9")).toEqual([]);
  expect((await tenant.get("/v1/elements/192.0.2.10")).status).toBe(404);
});

test("an ne-id is answered as it was written, and a node without one shows its PE", async () => {
  const tenant = await withInventory();
  await tenant.load(
    l2Document(l2Service("gold", { nodes: [l2Node("a", "2001:DB8::2"), l2Node("lis"), l2Node("nowhere")] })),
  );
  const neIds = (items) => items.map((item) => item["ne-id"]);
  expect(neIds((await tenant.ok("GET", about("status", GOLD))).nodes)).toEqual(["2001:DB8::2", "lis", null]);
  expect(neIds((await tenant.ok("GET", about("effective", GOLD))).services)).toEqual(["2001:DB8::2", "lis", null]);
  expect(await carriedBy(tenant, PE1)).toEqual([["gold", "lis"]]);
  expect(await listed(tenant, 100)).toEqual(["2001:DB8::2", "lis", "spare"]);
});

test("rows that await the recheck are found under any spelling, and listed once", async () => {
  const tenant = await server.tenantWith(l2Document(on("a", "2001:DB8::1", 10), on("b", "2001:db8:0::1", 11)));
  await runSql(server, "UPDATE records SET element = body->>'ne-id' WHERE tenant = ?", tenant.id);
  await runSql(server, `UPDATE tenants SET recheck = '{"from":"","corrections":null}' WHERE id = ?`, tenant.id);
  expect(await carriedBy(tenant, "2001:db8::1")).toEqual([
    ["a", "2001:DB8::1"],
    ["b", "2001:db8:0::1"],
  ]);
  expect(await listed(tenant, 1)).toEqual([expect.stringMatching(/^2001:(DB8|db8:0)::1$/)]);
});

test("a segment has each PE once, at the inventory's router ID", async () => {
  const tenant = await withInventory();
  const accesses = [10, 11].map((vlan) => l2Access(`v${vlan}`, "ae1", vlan, onSegment("es")));
  const member = [PE1, "spare"].map((neId) => ({ "ne-id": neId, "interface-id": "ae1" }));
  await tenant.load({
    ...segmentDocument({ name: "es", member }),
    ...l2Document(bgpService("gold", "mpls-evpn", [l2Node("a", "lis", { accesses })])),
  });
  for (const name of ["2001:db8::1", "192.0.2.9"]) {
    expect((await tenant.ok("GET", `/v1/elements/${name}`))["ethernet-segments"]).toMatchObject([
      {
        elements: ["lis", "spare"],
        "designated-forwarders": [
          { vlan: 10, "ne-id": "lis" },
          { vlan: 11, "ne-id": "spare" },
        ],
      },
    ]);
  }
});

test("a domain has its PEs under each name, in deliveries, polls and snapshots", async () => {
  const tenant = await withInventory();
  const endpoint = await subscribe(tenant, undefined, { elements: [PE1] });
  await tenant.load(services());
  await tenant.load(l2Document(on("y", "2001:0DB8:0::7", 10)));
  await tenant.load(segmentDocument({ name: "es", member: [{ "ne-id": "lis", "interface-id": "ae1" }] }));
  const all = [...Object.keys(WRITTEN), "es"];
  expect(idsOf((await endpoint.drained()).map(({ data }) => data.path))).toEqual(all);
  const domains = [
    ...[...ASKED, "li*"].map((name) => [name, all]),
    ["2001:DB8:*", [...all, "y"]],
    ["2001:0DB8:0:*", ["y"]],
    ["LI*", []],
    ["spare", []],
  ];
  for (const [name, ids] of domains) {
    const polled = (await tenant.ok("GET", `/v1/events?after=0&elements=${name}`)).items.map(({ data }) => data.path);
    const taken = (await tenant.list(`/v1/snapshot?elements=${name}`)).map(({ path }) => path);
    expect([name, idsOf(polled).sort(), idsOf(taken).sort()]).toEqual([name, ids.toSorted(), ids.toSorted()]);
  }
});

test("a domain hears of a report on a node that has another of its PE's names", async () => {
  const tenant = await withInventory();
  await tenant.load(l2Document(on("gold", "2001:DB8::1", 10)));
  const { sequence } = await tenant.ok("GET", "/v1/snapshot");
  await tenant.ok("POST", "/v1/reports", { path: nodePath(GOLD, "n"), sequence, status: "op-up" });
  const types = async (name) =>
    (await tenant.ok("GET", `/v1/events?after=${sequence}&elements=${name}`)).items.map(({ type }) => type);
  expect([await types("lis"), await types("spare")]).toEqual([["l2vpn.status"], []]);
});
