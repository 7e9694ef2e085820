import { expect, test } from "vitest";
import { L2 } from "../support/client.js";
import { l2Body } from "../support/intents.js";
import { startReceiver } from "../support/receiver.js";
import { useServer } from "../support/server.js";

const server = useServer();
const GOLD = `${L2}/vpn-service=gold`;

const edit = (tenant, round, size) =>
  tenant.put(GOLD, l2Body({ "vpn-id": "gold", "vpn-description": `${round}`.padEnd(size, "x") }));

async function storedHistory({ id }) {
  const db = await server.miniflare.getD1Database("DB");
  return db.prepare("SELECT total(octet_length(body)) AS n FROM revisions WHERE tenant = ?1").bind(id).first("n");
}

test("history stays within ten times the quota of bytes, and keeps its newest part", async () => {
  const tenant = await server.tenant({ quotas: { bytes: 200_000 } });
  for (let round = 1; round <= 30; round++) expect((await edit(tenant, round, 180_000)).status).toBeLessThan(300);

  const { quotas, usage } = await tenant.ok("GET", "/v1/tenant");
  expect(quotas.history).toBe(2_000_000);
  expect(await storedHistory(tenant)).toBeLessThanOrEqual(usage.history);
  expect(usage.history).toBeLessThanOrEqual(2_000_000);
  const revision = (sequence) => tenant.get(`/v1/intents/revision?sequence=${sequence}&path=${GOLD}`);
  expect([(await revision(1)).status, (await revision(22)).status]).toEqual([410, 200]);
});

test("events that an endpoint awaits are never dropped: writes wait for it, and deletions go on", async () => {
  const tenant = await server.tenant({ quotas: { history: 25_000 } });
  const receiver = await startReceiver();
  const { id } = await tenant.ok("POST", "/v1/webhooks", { url: receiver.url });
  await tenant.ok("POST", `/v1/webhooks/${id}/pause`);
  const answers = [];
  for (let round = 1; round <= 4; round++) answers.push(await edit(tenant, round, 10_000));
  expect(answers.map(({ status }) => status)).toEqual([201, 204, 204, 409]);
  expect(answers[3].errors[0]["error-message"]).toMatch(/25000 bytes of history, and an endpoint still awaits/);
  expect((await tenant.delete(GOLD)).status).toBe(204);

  await tenant.ok("POST", `/v1/webhooks/${id}/resume`);
  expect((await receiver.events(4)).map(({ data }) => data.sequence)).toEqual([1, 2, 3, 4]);
  await expect.poll(async () => (await edit(tenant, 5, 10_000)).status).toBe(201);
});

test("reports count as history too", async () => {
  const tenant = await server.tenant({ quotas: { history: 5000 } });
  await edit(tenant, 1, 10);
  for (let round = 0; round < 20; round++)
    await tenant.ok("POST", "/v1/reports", { path: GOLD, sequence: 1, status: round % 2 ? "op-up" : "op-down" });
  const { usage, sequence } = await tenant.ok("GET", "/v1/tenant");
  expect([sequence, usage.history <= 5000]).toEqual([21, true]);
  expect((await tenant.list("/v1/events")).length).toBeLessThan(15);
});
