import { expect, test, vi } from "vitest";
import { clientOf } from "../support/client.js";
import { startController } from "../support/controller.js";
import { PE1, PE2, PE3, pe } from "../support/intents.js";
import { circuitOn, segmentOn } from "../support/network.js";
import { accessPath, circuitPath, nodePath, segmentPath } from "../support/paths.js";
import { until } from "../support/repeat.js";
import { useServer } from "../support/server.js";
import { exportPages, importInto } from "../support/transfer.js";
import { BANK, bankWithStalledWest, open, order, put, report, service, site, syncOf } from "./support.js";

const server = useServer({ variables: { WIREBOOK_DEMO: "true" } });
const [EAST, WEST] = [nodePath(BANK, "pe1"), nodePath(BANK, "pe2")];
const awaitedIn = async (tenant) =>
  (await open(tenant)).flatMap(({ awaited }) => awaited.map(({ path, element }) => [path, element]));

async function reportedBank(settings) {
  const tenant = await server.tenant({ teardown: "reported", ...settings });
  return { tenant, bank: await order(tenant, "bank") };
}

test("a deleted service's values are held back until each PE is reported as removed", async () => {
  const { tenant, bank } = await reportedBank();
  await tenant.ok("DELETE", BANK);
  expect(await awaitedIn(tenant)).toEqual([
    [EAST, PE1],
    [WEST, PE2],
  ]);
  expect(await report(tenant, EAST, "removed", { sequence: 1 })).toBe(409);
  expect(await report(tenant, nodePath(BANK, "other"), "removed")).toBe(404);
  for (const [path, status] of [
    [EAST, "removed"],
    [EAST, "removed"],
    [EAST, "op-down"],
    [WEST, "op-up"],
    [accessPath(BANK, "pe2", "a"), "removed"],
  ])
    expect(await report(tenant, path, status)).toBe(204);
  expect([(await open(tenant))[0].sync, await awaitedIn(tenant)]).toEqual(["pending", [[WEST, PE2]]]);
  expect(await report(tenant, BANK, "removed", { element: PE2 })).toBe(204);
  expect(await order(tenant, "shop")).toEqual(bank);
});

test.for([
  ["an access goes", [site(1), pe(2)], accessPath(BANK, "pe2", "a")],
  ["an access gives up its VLAN", [site(1), site(2, 11)], accessPath(BANK, "pe2", "a")],
  ["a node moves", [site(1), { ...site(2), "ne-id": PE3 }], WEST],
])("when %s, the service is pending until that is reported", async ([, nodes, path]) => {
  const { tenant } = await reportedBank();
  await order(tenant, "bank", nodes);
  await report(tenant, BANK, "op-up");
  expect([await syncOf(tenant), await awaitedIn(tenant)]).toEqual(["pending", [[path, PE2]]]);
  expect(await report(tenant, path, "removed")).toBe(204);
  expect(await syncOf(tenant)).toBe("applied");
});

test("the PE that a node has left can fail to remove it", async () => {
  const { tenant } = await reportedBank();
  await order(tenant, "bank", [site(1), { ...site(2), "ne-id": PE3 }]);
  expect(await report(tenant, WEST, "removed", { element: PE3 })).toBe(404);
  expect(await report(tenant, WEST, "op-down", { element: PE2 })).toBe(204);
  expect(await syncOf(tenant)).toBe("failed");
});

test("a change that takes nothing away opens no removal", async () => {
  const { tenant } = await reportedBank();
  await order(tenant, "bank", [{ ...site(1), description: "Lisbon" }, site(2), site(3)]);
  await put(tenant, service("bank", [site(1)]), "?dry-run=true");
  expect(await open(tenant)).toEqual([]);
});

test("a segment awaits its members, and a circuit its PE", async () => {
  const tenant = await server.tenant({ teardown: "reported" });
  await tenant.load({ ...segmentOn(["ae1", "ae1"]), ...circuitOn(PE1, 100) });
  await tenant.ok("DELETE", `${segmentPath("es")}/member=${PE2},ae1`);
  await tenant.ok("DELETE", segmentPath("es"));
  await tenant.ok("DELETE", circuitPath("ac"));
  expect(await awaitedIn(tenant)).toEqual([
    [segmentPath("es"), PE2],
    [segmentPath("es"), PE1],
    [circuitPath("ac"), PE1],
  ]);
  expect((await open(tenant)).map(({ values }) => values.map(({ kind }) => kind))).toEqual([
    ["esi"],
    ["esi"],
    ["vlan"],
  ]);
  await report(tenant, segmentPath("es"), "removed", { element: PE1 });
  await report(tenant, circuitPath("ac"), "removed");
  expect(await awaitedIn(tenant)).toEqual([[segmentPath("es"), PE2]]);
});

test("a domain's token speaks for its own PEs only", async () => {
  const { tenant } = await reportedBank();
  const { token } = await tenant.ok("POST", "/v1/tokens", { name: "east", role: "controller", elements: [PE1] });
  const east = clientOf(server, token);
  await tenant.ok("DELETE", BANK);
  expect((await east.get("/v1/teardowns")).status).toBe(403);
  for (const status of ["removed", "op-down"]) {
    expect(await report(tenant, WEST, status, {}, east)).toBe(404);
    expect(await report(tenant, BANK, status, { element: PE2 }, east)).toBe(404);
  }
  expect(await report(tenant, BANK, "removed", {}, east)).toBe(204);
  expect([(await open(tenant))[0].sync, await awaitedIn(tenant)]).toEqual(["pending", [[WEST, PE2]]]);
});

test("a change of the setting holds for the removals that are open", async () => {
  const { tenant, east, west } = await bankWithStalledWest(server);
  await tenant.ok("DELETE", BANK);
  expect((await tenant.ok("PATCH", "/v1/tenant", { teardown: "reported" })).teardown).toBe("reported");
  await Promise.all([east.drained(), west.recover()]);
  expect(await awaitedIn(tenant)).toHaveLength(2);
  expect((await tenant.ok("PATCH", "/v1/tenant", { teardown: "delivered" })).usage.teardowns).toBe(0);
  expect((await tenant.patch("/v1/tenant", { teardown: "never" })).status).toBe(400);
});

test("a tenant with too many open removals can only delete", async () => {
  const { tenant } = await reportedBank({ quotas: { teardowns: 1 } });
  await tenant.ok("DELETE", WEST);
  const refused = await put(tenant, service("shop", [site(1, 20)]));
  expect([refused.status, refused.text]).toEqual([409, expect.stringContaining("/v1/teardowns")]);
  await tenant.ok("DELETE", BANK);
  await report(tenant, BANK, "removed");
  await order(tenant, "shop");
});

test("an export carries the setting and the open removals", async () => {
  const { tenant, bank } = await reportedBank();
  await order(tenant, "shop", [site(1, 20)]);
  await order(tenant, "shop", [site(1, 21)]);
  await tenant.ok("DELETE", BANK);
  await report(tenant, EAST, "removed");
  const pages = await exportPages(tenant, 1);
  const copy = await importInto(await server.tenant(), [...pages, ...pages]);
  const carried = async (one) =>
    (await open(one)).map(({ id, path, values, awaited }) => ({ id, path, values, awaited }));
  expect(await carried(copy)).toEqual(await carried(tenant));
  expect((await order(copy, "cafe", [site(3)])).rt).not.toBe(bank.rt);
  expect(await report(copy, WEST, "removed")).toBe(204);
  expect(await order(copy, "bar", [site(3, 20)])).toEqual(bank);

  const [item] = pages.flatMap(({ items }) => items).filter(({ type }) => type === "teardown");
  const bad = await copy.post("/v1/import", {
    items: [{ ...item, values: [{ kind: "vlan", value: "x", scope: null }] }],
  });
  expect([bad.status, bad.text]).toEqual([400, expect.stringContaining("items[0].values[0].value")]);
  await server.admin.ok("DELETE", `/v1/tenants/${copy.id}`);
});

test("the example controller reports what it has removed", async () => {
  const tenant = await server.tenant({ teardown: "reported" });
  await (await startController(server, tenant, [PE1, PE2])).steer("resume");
  await order(tenant, "bank");
  await order(tenant, "bank", [site(1, 11)]);
  await until(async () => (await syncOf(tenant)) === "applied");
  await tenant.ok("DELETE", BANK);
  await until(async () => (await open(tenant)).length === 0);
});

test("so does a sandbox's simulated controller", async () => {
  const tenant = clientOf(server, (await clientOf(server).ok("POST", "/v1/sandboxes")).token);
  await tenant.ok("PATCH", "/v1/tenant", { teardown: "reported" });
  await order(tenant, "bank", [site(77)]);
  await tenant.ok("DELETE", BANK);
  expect(await open(tenant)).toHaveLength(1);
  await vi.waitUntil(async () => (await open(tenant)).length === 0, { timeout: 30_000, interval: 250 });
});
