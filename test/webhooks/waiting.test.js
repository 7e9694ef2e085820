// GET /v1/events?wait=
import { spawn } from "node:child_process";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { Wirebook } from "../../client/index.ts";
import { costOf, L2 } from "../support/client.js";
import { l2Body, l2Node, l2Service } from "../support/intents.js";
import { until } from "../support/repeat.js";
import { summaryOf } from "../support/requests.js";
import { useServer } from "../support/server.js";
import { EAST, gold, WEST } from "./support.js";

const server = useServer({ sweepMilliseconds: 0 });
const create = (tenant, id, element) =>
  tenant.ok("POST", L2, l2Body(l2Service(id, { nodes: [l2Node("pe", element)] })));
const idsIn = ({ body }) => body.items.map(({ data }) => data.path.split("=").at(-1));

/** A poll that is under way and has had time to find nothing. */
async function waiting(client, query = "wait=60") {
  const answer = client.get(`/v1/events?${query}`);
  expect(await Promise.race([answer, sleep(200)])).toBeUndefined();
  return { answer };
}

test("a poll waits past the events that it does not get, for the first that it does", async () => {
  const tenant = await server.tenant();
  const { answer } = await waiting(tenant, `wait=60&elements=${WEST}`);
  await create(tenant, "east", EAST);
  await create(tenant, "west", WEST);
  expect([idsIn(await answer), (await answer).body.sequence]).toEqual([["west"], 2]);
});

test("an event that is there already costs no more than without waiting", async () => {
  const tenant = await server.tenant();
  await create(tenant, "west", WEST);
  const [plain, waited] = [await tenant.get("/v1/events"), await tenant.get("/v1/events?wait=60")];
  expect([waited.body, costOf(waited)]).toEqual([plain.body, costOf(plain)]);
});

test("an empty answer has moved past what the filter left out, and an idle second costs two rows", async () => {
  const [tenant, idle] = [await server.tenant(), await server.tenant()];
  const [filtered, quiet] = [tenant.get(`/v1/events?wait=3&elements=${WEST}`), idle.get("/v1/events?wait=3")];
  await create(tenant, "east", EAST);
  expect((await filtered).body).toEqual({ items: [], next: null, sequence: 1 });
  const { trips, "rows-read": rows } = costOf(await quiet);
  expect(trips).toBeLessThanOrEqual(4);
  expect(rows).toBeLessThanOrEqual(2 * trips);
});

test("an event that this isolate did not write is found too", async () => {
  const tenant = await server.tenant();
  await create(tenant, "west", WEST);
  // After a restart the Worker remembers no write. The event is hidden, and then appears in D1 alone.
  await server.restart();
  const db = await server.miniflare.getD1Database("DB");
  const setSequence = (sequence) =>
    db.prepare("UPDATE tenants SET sequence = ? WHERE id = ?").bind(sequence, tenant.id).run();
  await setSequence(0);
  const { answer } = await waiting(tenant);
  await setSequence(1);
  expect(idsIn(await answer)).toEqual(["west"]);
});

test.each([
  ["its token is revoked", 401, (tenant, id) => tenant.ok("DELETE", `/v1/tokens/${id}`)],
  ["its token expires", 401, (tenant, id) => tenant.ok("PATCH", `/v1/tokens/${id}`, { ttl: 1 })],
  ["its tenant is deleted", 401, ({ id }) => server.admin.ok("DELETE", `/v1/tenants/${id}`)],
  ["its tenant is suspended", 403, ({ id }) => server.admin.ok("PATCH", `/v1/tenants/${id}`, { suspended: true })],
])("a poll ends when %s", async (_, status, end) => {
  const tenant = await server.tenant();
  const reader = await tenant.as("reader");
  const { id } = (await tenant.list("/v1/tokens")).find(({ role }) => role === "reader");
  const { answer } = await waiting(reader);
  await end(tenant, id);
  expect((await answer).status).toBe(status);
});

test("waiting does not use up the tenant's requests", async () => {
  const tenant = await server.tenant({ quotas: { "requests-per-second": 1, burst: 4 } });
  const polls = await Promise.all([1, 2, 3, 4].map(() => tenant.get("/v1/events?wait=3")));
  expect([...polls, await tenant.get("/v1/tenant")].map(({ status }) => status)).toEqual([200, 200, 200, 200, 200]);
  // Each would ask three times, and the bucket has four and then one a second.
  expect(polls.reduce((sum, poll) => sum + costOf(poll).trips - 1, 0)).toBeLessThan(12);
});

test.each(["61", "-1", "soon"])("wait=%s is refused", async (wait) => {
  const { status, body } = await (await server.tenant()).get(`/v1/events?wait=${wait}`);
  expect([status, body.detail]).toEqual([400, expect.stringMatching(/^wait: /)]);
});

test("the server stops under a waiting poll", async () => {
  const { answer } = await waiting(await server.tenant());
  const outcome = answer.catch((error) => error);
  await server.restart();
  expect(await outcome).toBeInstanceOf(Error);
});

test("the client follows events until it is told to stop", async () => {
  const tenant = await server.tenant();
  const stopping = new AbortController();
  const client = new Wirebook({ url: server.url, token: tenant.token });
  const events = client.follow({ elements: [WEST, "none"], signal: stopping.signal });
  for (const id of ["one", "two"]) {
    const next = events.next();
    await create(tenant, `${id}-east`, EAST);
    await create(tenant, id, WEST);
    expect((await next).value.data.path).toBe(`${L2}/vpn-service=${id}`);
  }
  const next = events.next();
  stopping.abort();
  await expect(next).rejects.toMatchObject({ name: "AbortError" });
});

test("the example controller lives on a domain's token and a poll", async () => {
  const tenant = await server.tenant();
  const { token } = await tenant.as("controller", { elements: [WEST] });
  const child = spawn(process.execPath, [join(import.meta.dirname, "../../examples/controller.mjs"), WEST], {
    env: { WIREBOOK_URL: server.url, WIREBOOK_TOKEN: token },
    stdio: ["ignore", "ignore", "inherit"],
  });
  onTestFinished(() => void child.kill());
  await tenant.ok("POST", L2, gold());
  await until(async () => (await summaryOf(tenant)).nodes[0].sync === "applied");
  expect((await summaryOf(tenant)).nodes[1].sync).toBe("pending");
});
