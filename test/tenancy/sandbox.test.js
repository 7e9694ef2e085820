// Demo mode.
import { expect, test, vi } from "vitest";
import { statusesOf } from "../support/answers.js";
import { clientOf, L2 } from "../support/client.js";
import { dump, runSql, tablesWith } from "../support/database.js";
import { l2Body, l2Document, l2Node, l2Service } from "../support/intents.js";
import { about } from "../support/paths.js";
import { times } from "../support/repeat.js";
import { useServer } from "../support/server.js";

const server = useServer({ variables: { WIREBOOK_DEMO: "true", WIREBOOK_MAX_SANDBOXES: "6" } });
const create = () => clientOf(server).post("/v1/sandboxes");
const WAIT = { timeout: 60_000, interval: 200 };

async function sandbox() {
  const { status, body } = await create();
  expect(status).toBe(201);
  return clientOf(server, body.token, body);
}

test("a sandbox holds a network with no warning, which a labelled simulator reports as applied", async () => {
  const tenant = await sandbox();
  expect(tenant.sandbox).toBe(true);
  expect(Date.parse(tenant["expires-at"]) - Date.parse(tenant["created-at"])).toBeCloseTo(24 * 3_600_000, -4);
  const intents = await tenant.list("/v1/intents");
  expect(new Set(intents.map(({ kind }) => kind))).toEqual(
    new Set(["l2vpn", "l3vpn", "ethernet-segment", "attachment-circuit", "bearer", "network"]),
  );
  for (const { path } of intents) expect(await tenant.list(about("warnings", path))).toEqual([]);

  await tenant.ok("POST", L2, l2Body(l2Service("mine", { nodes: [l2Node("pe1", "192.0.2.1")] })));
  await vi.waitFor(async () => {
    const services = (await tenant.list("/v1/intents")).filter(({ kind }) => kind.endsWith("vpn"));
    expect(new Set(services.map(({ status, sync }) => `${status} ${sync}`))).toEqual(new Set(["op-up applied"]));
  }, WAIT);
  expect((await tenant.get(`/v1/intents/status?path=${L2}/vpn-service=mine`)).text).toContain("Simulated");
  expect(await tenant.list("/v1/webhooks")).toMatchObject([{ simulated: true }]);
});

test("an ordinary tenant cannot register the simulator", async () => {
  expect((await (await server.tenant()).post("/v1/webhooks", { url: "simulated:controller" })).status).toBe(400);
});

test("its quotas are tight, and its history is bounded too", async () => {
  const tenant = await sandbox();
  expect((await tenant.patch("", l2Document(...times(100, (index) => l2Service(`s${index}`))))).status).toBe(409);
  expect((await tenant.post(L2, l2Body(l2Service("big", { "vpn-description": "x".repeat(500_000) })))).status).toBe(
    409,
  );

  await tenant.ok("DELETE", `/v1/webhooks/${(await tenant.list("/v1/webhooks"))[0].id}`);
  const bearer = { type: "record", path: "/ietf-bearer-svc:bearers/bearer=b", config: { name: "b" } };
  await runSql(server, "UPDATE tenants SET sequence = sequence + 2000 WHERE id = ?", tenant.id);
  for (const { status, text } of [
    await tenant.post(L2, l2Body(l2Service("more"))),
    await tenant.post("/v1/import", { items: [bearer] }),
  ])
    expect([status, text]).toEqual([409, expect.stringContaining("2000 events")]);
  expect((await tenant.get(L2)).status).toBe(200);
  await server.admin.ok("DELETE", `/v1/tenants/${tenant.id}`);
});

test("at its expiry it is refused, and then deleted whole", async () => {
  const [lasting, tenant] = [await server.tenant(), await sandbox()];
  await runSql(server, "UPDATE tenants SET expiresAt = ? WHERE id = ?", Date.now() - 1, tenant.id);
  expect((await tenant.get("/v1/tenant")).status).toBe(401);
  await vi.waitFor(async () => expect(tablesWith(await dump(server), tenant.id)).toEqual([]), WAIT);
  expect((await lasting.get("/v1/tenant")).status).toBe(200);
});

test("no more are made than the deployment allows, nor faster than one address may", async () => {
  const answers = await Promise.all(times(8, create));
  const sandboxes = (await server.admin.list("/v1/tenants")).filter((tenant) => tenant.sandbox);
  expect(sandboxes).toHaveLength(6);
  expect(new Set(statusesOf(answers))).toEqual(new Set([201, 429]));
  expect(answers.find(({ status }) => status === 429).headers.get("retry-after")).toMatch(/^\d+$/);
  const flood = await Promise.all(times(40, create));
  expect(flood.some(({ status, text }) => status === 429 && text.includes("rate limit"))).toBe(true);
  for (const { id } of sandboxes) await server.admin.ok("DELETE", `/v1/tenants/${id}`);
});
