import { once } from "node:events";
import { createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { L2 } from "../support/client.js";
import { GOLD, nodePath } from "../support/paths.js";
import { subscribe } from "../support/receiver.js";
import { until } from "../support/repeat.js";
import { createServices } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { gold, nodesIn } from "./support.js";

// Days pass in a second.
const server = useServer({
  sweepMilliseconds: 100,
  variables: {
    WIREBOOK_RETENTION_SECONDS: "1",
    WIREBOOK_RETRY_SECONDS: "1",
    WIREBOOK_RETRY_BASE_MS: "50",
    WIREBOOK_DELIVERY_TIMEOUT_MS: "1500",
  },
});
const prunedPast = (tenant, sequence) =>
  until(async () => (await tenant.get(`/v1/events?after=${sequence - 1}`)).status === 410);

test("old events and revisions go, and what asks for them is told where to start again", async () => {
  const tenant = await server.tenant();
  await tenant.ok("POST", L2, gold());
  await tenant.ok("DELETE", nodePath(GOLD, "east"));
  const endpoint = await subscribe(tenant);
  await prunedPast(tenant, 2);

  for (const answer of [
    await tenant.get("/v1/events?after=0"),
    await tenant.post("/v1/intents/rollback", { path: GOLD, sequence: 1 }),
    await tenant.post(`${endpoint.path}/replay`, { from: 2 }),
    await tenant.post("/v1/webhooks", { url: endpoint.url, after: 1 }),
  ])
    expect([answer.status, answer.body.detail]).toEqual([410, expect.stringContaining("/v1/snapshot")]);
  expect(await tenant.list(`/v1/intents/history?path=${GOLD}`)).toEqual([]);
  expect(await tenant.list("/v1/events")).toEqual([]);
  const db = await server.miniflare.getD1Database("DB");
  for (const table of ["events", "revisions"])
    expect(await db.prepare(`SELECT count(*) AS n FROM ${table} WHERE tenant = ?`).bind(tenant.id).first("n")).toBe(0);

  // However old an intent is, its next change can be undone.
  await endpoint.steer("pause");
  const old = await tenant.ok("GET", GOLD);
  await tenant.ok("DELETE", GOLD);
  await tenant.ok("POST", "/v1/intents/rollback", { path: GOLD, sequence: 2 });
  expect(await tenant.ok("GET", GOLD)).toEqual(old);
});

test("an endpoint that fails for too long is disabled, and nothing that it awaits is pruned", async () => {
  const [tenant, witness] = [await server.tenant(), await server.tenant()];
  await createServices(tenant, "earlier");
  const endpoint = await subscribe(tenant, () => 500);
  await tenant.ok("POST", L2, gold());
  await tenant.ok("DELETE", nodePath(GOLD, "east"));
  await tenant.ok("DELETE", GOLD);
  await until(async () => (await endpoint.read()).state === "disabled");
  await createServices(witness, "later");
  await Promise.all([prunedPast(witness, 1), prunedPast(tenant, 1)]);

  const failed = endpoint.deliveries.length;
  expect([failed > 1, new Set(endpoint.sequences()), (await endpoint.read()).cursor]).toEqual([true, new Set([2]), 1]);
  endpoint.answer = () => 204;
  await endpoint.steer("resume");
  expect((await endpoint.drained()).slice(failed).map(nodesIn)).toEqual([["west", "east"], ["west"], ["west"]]);
  await prunedPast(tenant, 4);
});

test("an attempt says whether the endpoint was silent or broke the connection", async () => {
  const tenant = await server.tenant();
  const endpoint = await subscribe(tenant, () => "hang");
  expect(await endpoint.steer("test")).toMatchObject({ status: null, error: "No answer within 1500 ms." });
  const rude = createServer((socket) => socket.destroy());
  await once(rude.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void rude.close());
  await tenant.ok("PATCH", endpoint.path, { url: `http://127.0.0.1:${rude.address().port}/` });
  expect(await endpoint.steer("test")).toMatchObject({ status: null, error: "The connection failed." });
});
