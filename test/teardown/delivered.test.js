import { join } from "node:path";
import { expect, test } from "vitest";
import { costOf } from "../support/client.js";
import { startController } from "../support/controller.js";
import { l2Document, PE1, PE2, PE3 } from "../support/intents.js";
import { putPes } from "../support/network.js";
import { l2Path, nodePath } from "../support/paths.js";
import { times, until } from "../support/repeat.js";
import { useServer } from "../support/server.js";
import {
  BANK,
  bankWithStalledWest,
  domain,
  lastSequence,
  open,
  order,
  report,
  service,
  site,
  syncOf,
} from "./support.js";

const server = useServer();
const awaitedIn = async (tenant) => (await open(tenant)).flatMap(({ awaited }) => awaited);

test("with no endpoint a removal is done at once", async () => {
  const tenant = await server.tenant();
  const bank = await order(tenant, "bank");
  await tenant.ok("DELETE", BANK);
  expect(await open(tenant)).toEqual([]);
  expect(await order(tenant, "shop")).toEqual(bank);
});

test("a deleted service's values come back when the last domain has accepted the event", async () => {
  const { tenant, east, west, bank } = await bankWithStalledWest(server);
  await tenant.ok("DELETE", BANK);
  await east.drained();
  const [teardown, ...others] = await open(tenant);
  expect(others).toEqual([]);
  expect(teardown).toMatchObject({ path: BANK, kind: "l2vpn", sequence: 2, sync: "pending" });
  expect(teardown.awaited).toEqual([{ type: "webhook", id: west.id, state: "active" }]);
  expect(teardown.values).toEqual([
    { kind: "rd", value: bank.rd, scope: null },
    { kind: "route-target", value: bank.rt, scope: null },
    { kind: "vlan", value: "10", scope: `${PE1}/ge1` },
    { kind: "vlan", value: "10", scope: `${PE2}/ge1` },
  ]);
  expect((await tenant.ok("GET", "/v1/tenant")).usage.teardowns).toBe(1);
  const shop = await order(tenant, "shop", [site(1, 20)]);
  expect([shop.rd === bank.rd, shop.rt === bank.rt]).toEqual([false, false]);

  await west.recover();
  expect(await open(tenant)).toEqual([]);
  expect(await order(tenant, "cafe", [site(1, 30)])).toEqual(bank);
});

test("a service that loses a node is pending until its domain has heard, and then says so", async () => {
  const { tenant, west } = await bankWithStalledWest(server);
  const follower = await domain(tenant, undefined, { events: ["*.status"] });
  await tenant.ok("DELETE", nodePath(BANK, "pe2"));
  await report(tenant, BANK, "op-up");
  expect(await syncOf(tenant)).toBe("pending");
  await west.recover();
  expect(await syncOf(tenant)).toBe("applied");
  expect((await follower.events(2)).map(({ data }) => data.sync)).toEqual(["pending", "applied"]);
});

test.for([
  ["is removed", (tenant) => tenant.ok("DELETE", nodePath(BANK, "pe2"))],
  ["moves to another PE", (tenant) => order(tenant, "bank", [site(1), { ...site(2), "ne-id": PE3 }])],
])("a node that %s keeps its service's values held back after the service is deleted", async ([, change]) => {
  const { tenant, east, west, bank } = await bankWithStalledWest(server);
  await change(tenant);
  await tenant.ok("DELETE", BANK);
  await east.drained();
  expect((await order(tenant, "shop", [site(1, 20)])).rt).not.toBe(bank.rt);
  await west.recover();
  expect(await order(tenant, "cafe", [site(1, 30)])).toEqual(bank);
});

test("an endpoint that has nothing to remove, or does not get the event, holds nothing up", async () => {
  const tenant = await server.tenant();
  const bystanders = [await domain(tenant, [PE2]), await domain(tenant, undefined, { events: ["*.created"] })];
  for (const endpoint of bystanders) endpoint.stall();
  await order(tenant, "bank");
  await tenant.ok("DELETE", nodePath(BANK, "pe1"));
  const shop = await order(tenant, "shop", [site(1, 20)]);
  await tenant.ok("DELETE", l2Path("shop"));
  expect(await open(tenant)).toEqual([]);
  expect(await order(tenant, "cafe", [site(1, 20)])).toEqual(shop);
});

test("a domain is known under any name of its PE, at no further round trip", async () => {
  const trips = [];
  for (const elements of [undefined, ["lis*"]]) {
    const tenant = await server.tenant();
    await putPes(tenant, { lisbon: { "router-id": PE1 } });
    await order(tenant, "bank");
    if (elements) (await domain(tenant, elements)).stall();
    trips.push(costOf(await tenant.delete(BANK)).trips);
    expect(await open(tenant)).toHaveLength(elements ? 1 : 0);
  }
  expect(trips[1]).toBe(trips[0]);
});

test("a paused endpoint is awaited, and one that has skipped the event until it is replayed", async () => {
  const { tenant, east, west } = await bankWithStalledWest(server);
  await west.steer("pause");
  await tenant.ok("DELETE", BANK);
  await east.drained();
  expect(await awaitedIn(tenant)).toEqual([{ type: "webhook", id: west.id, state: "paused" }]);
  await west.steer("skip", {});
  await order(tenant, "shop", [site(2, 20)]);
  await west.recover();
  expect(await awaitedIn(tenant)).toEqual([{ type: "webhook", id: west.id, state: "skipped" }]);

  // The east has accepted it once, which a replay does not undo.
  east.stall();
  await east.steer("replay", { from: 1 });
  await west.steer("replay", { from: 2 });
  await west.drained();
  expect(await open(tenant)).toEqual([]);
});

test.for([
  ["is deleted", (tenant, west) => tenant.ok("DELETE", west.path)],
  ["gets another domain", (tenant, west) => tenant.ok("PATCH", west.path, { elements: [PE3] })],
  ["no longer gets deletions", (tenant, west) => tenant.ok("PATCH", west.path, { events: ["*.updated"] })],
])("a removal ends when the endpoint that it awaits %s", async ([, change]) => {
  const { tenant, east, west, bank } = await bankWithStalledWest(server);
  await west.steer("pause");
  await tenant.ok("DELETE", BANK);
  await east.drained();
  await change(tenant, west);
  expect(await order(tenant, "shop")).toEqual(bank);
});

test("a new endpoint is awaited only if it goes back to before the event", async () => {
  const { tenant, east, west } = await bankWithStalledWest(server);
  const after = await lastSequence(tenant);
  await tenant.ok("DELETE", BANK);
  await east.drained();
  (await domain(tenant, [PE2])).stall();
  const { id } = await tenant.ok("POST", "/v1/webhooks", { url: west.url, elements: [PE2], after });
  await tenant.ok("DELETE", west.path);
  expect(await awaitedIn(tenant)).toEqual([{ type: "webhook", id, state: "active" }]);
  west.answer = () => 204;
  await tenant.ok("POST", `/v1/webhooks/${id}/resume`);
  await until(async () => (await open(tenant)).length === 0);
});

test("a removal that has failed stays open although its event is accepted", async () => {
  const { tenant, west } = await bankWithStalledWest(server);
  const node = nodePath(BANK, "pe2");
  await tenant.ok("DELETE", node);
  expect(await report(tenant, node, "op-down", { message: "No answer" })).toBe(204);
  await west.recover();
  expect(await syncOf(tenant)).toBe("failed");
  expect((await tenant.list("/v1/intents?status=failed")).map(({ path }) => path)).toEqual([BANK]);
  expect(await awaitedIn(tenant)).toEqual([
    { type: "report", path: node, element: PE2, state: "failed", message: "No answer" },
  ]);
  expect(await report(tenant, node, "removed")).toBe(204);
  expect([await open(tenant), await report(tenant, node, "removed")]).toEqual([[], 404]);
});

test("a node that is down and stays does not fail the removal of its access", async () => {
  const { tenant, west } = await bankWithStalledWest(server);
  await order(tenant, "bank", [site(1), site(2, 11)]);
  await report(tenant, nodePath(BANK, "pe2"), "op-down");
  expect(await open(tenant)).toHaveLength(1);
  await west.recover();
  expect(await open(tenant)).toEqual([]);
});

test("the released controller, which never says removed, brings a service to applied", async () => {
  const tenant = await server.tenant();
  const script = join(import.meta.dirname, "../release/frozen/0.1.0/controller.mjs");
  await (await startController(server, tenant, [PE1, PE2, PE3], { script })).steer("resume");
  for (const nodes of [[site(1), site(2)], [site(1, 11), { ...site(2), "ne-id": PE3 }], [site(1, 11)]]) {
    await order(tenant, "bank", nodes);
    await until(async () => (await syncOf(tenant)) === "applied");
  }
  await tenant.ok("DELETE", BANK);
  await until(async () => (await open(tenant)).length === 0);
});

test("only an owner ends a removal", async () => {
  const { tenant, bank } = await bankWithStalledWest(server);
  await tenant.ok("DELETE", BANK);
  const path = `/v1/teardowns/${(await open(await tenant.as("reader")))[0].id}`;
  const statuses = [];
  for (const caller of [await tenant.as("writer"), await server.tenant(), tenant, tenant])
    statuses.push((await caller.delete(path)).status);
  expect(statuses).toEqual([403, 404, 204, 404]);
  expect(await order(tenant, "shop")).toEqual(bank);
});

test("one write deletes thousands of services, and one request ends their removals", async () => {
  const tenant = await server.tenant();
  for (const part of [0, 1])
    await tenant.load(l2Document(...times(1000, (at) => service(`s${part}-${at}`, [site(part + 1, at + 1)]))));
  const endpoint = await domain(tenant);
  await endpoint.steer("pause");
  await tenant.ok("DELETE", "/ietf-l2vpn-ntw:l2vpn-ntw");
  expect(new Set((await open(tenant)).map(({ sequence }) => sequence)).size).toBe(2000);
  const usedRds = async () => (await tenant.ok("GET", "/v1/pools/default-rd")).used;
  expect(await usedRds()).toBe("2000");
  await tenant.ok("DELETE", endpoint.path);
  expect([await open(tenant), await usedRds()]).toEqual([[], "0"]);
}, 120_000);
