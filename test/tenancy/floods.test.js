// Floods are kept from D1, and nobody else is turned away for them.
import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { RATE_LIMITS } from "../../cli/server.ts";
import { clientOf, costOf } from "../support/client.js";
import { useServer } from "../support/server.js";

// A small limit keeps the floods small. A flood may straddle two periods, and so get it twice.
const LIMIT = 5;
const server = useServer({
  variables: { WIREBOOK_DEMO: "true", WIREBOOK_MAX_SANDBOXES: "0" },
  rateLimits: { ...RATE_LIMITS, FLOOD_LIMIT: { ...RATE_LIMITS.FLOOD_LIMIT, simple: { limit: LIMIT, period: 60 } } },
});
const from = (address) => ({ "cf-connecting-ip": address });
const guess = () => clientOf(server, `wb_0_${randomBytes(32).toString("hex")}`);
const flood = (send, length = 60) => Promise.all(Array.from({ length }, (_, index) => send(index)));
const count = (answers, wanted) => answers.filter(({ status }) => status === wanted).length;
const queried = (answers) => answers.filter((answer) => costOf(answer).trips > 0).length;
const sharedQueries = () => server.logs.filter((line) => line.includes('"background":true')).length;

test("guesses from one /64 get 429 and share their queries, while tenants at that address are served", async () => {
  const [known, fresh, revoked] = [await server.tenant(), await server.tenant(), await server.tenant()];
  for (const tenant of [known, revoked]) await tenant.ok("GET", "/v1/tenant");
  await server.admin.ok("DELETE", `/v1/tenants/${revoked.id}`);
  const [guesses, ...others] = await Promise.all([
    flood((index) => guess().get("/v1/tenant", from(`2001:db8:0:1::${index + 1}`))),
    ...[known, fresh, revoked].map((tenant) => flood(() => tenant.get("/restconf", from("2001:db8:0:1::1")), 10)),
  ]);
  expect(count(guesses, 429)).toBeGreaterThanOrEqual(60 - 2 * LIMIT);
  expect(guesses.find(({ status }) => status === 429).headers.get("retry-after")).toBe("10");
  expect(queried(guesses)).toBeLessThanOrEqual(2 * LIMIT);
  expect(sharedQueries()).toBeLessThan(30);
  expect(others.map((answers) => count(answers, 200))).toEqual([10, 10, 0]);
  expect((await guess().get("/v1/tenant", from("2001:db8:0:2::1"))).status).toBe(401);
  expect((await server.admin.get("/v1/tenants", from("2001:db8:0:1::1"))).status).toBe(200);
});

test("guesses from many addresses share their queries too", async () => {
  const guesses = await flood((index) => guess().get("/restconf", from(`192.0.2.${index}`)));
  expect(count(guesses, 401)).toBe(60);
  expect(queried(guesses)).toBeLessThanOrEqual(2 * LIMIT);
});

test("one wrong token that is sent again and again, or one of the wrong shape, stops costing queries", async () => {
  const [client, before, answers] = [guess(), sharedQueries(), []];
  for (let index = 0; index < 30; index++) answers.push(await client.get("/v1/tenant", from("198.51.100.1")));
  expect(queried(answers) + sharedQueries() - before).toBeLessThan(3 * LIMIT);
  const malformed = await flood(() => clientOf(server, "wb_0_short").get("/v1/tenant"), 20);
  expect([count(malformed, 401), queried(malformed)]).toEqual([20, 0]);
});

test("a tenant past its rate shares its queries, and a raised quota holds at once", async () => {
  const tenant = await server.tenant({ quotas: { "requests-per-second": 1, burst: 1 } });
  const refused = (await flood(() => tenant.get("/restconf"))).filter(({ status }) => status === 429);
  expect(refused.length).toBeGreaterThan(30);
  expect(queried(refused)).toBeLessThan(refused.length / 2);
  await server.admin.ok("PATCH", `/v1/tenants/${tenant.id}`, { quotas: { "requests-per-second": 1e6, burst: 1e6 } });
  expect(count(await flood(() => tenant.get("/restconf")), 200)).toBe(60);
});

test("a flood of /healthz is answered, mostly without a query", async () => {
  await clientOf(server).ok("GET", "/healthz");
  const answers = await flood(() => clientOf(server).get("/healthz"));
  expect(new Set(answers.map(({ status, body }) => `${status} ${body.status}`))).toEqual(new Set(["200 ok"]));
  expect(queried(answers)).toBeLessThan(30);
});

test("sandboxes are limited for a whole /64, and across isolates", async () => {
  const ask = (prefix) =>
    flood((index) => clientOf(server).post("/v1/sandboxes", undefined, from(`${prefix}::${index + 1}`)), 35);
  let admitted = 0;
  for (let isolate = 0; isolate < 3; isolate++) {
    if (isolate > 0) await server.restart();
    admitted += queried(await ask("2001:db8:1:1"));
  }
  expect(admitted).toBeLessThanOrEqual(2 * RATE_LIMITS.SANDBOX_LIMIT.simple.limit);
  expect(queried(await ask("2001:db8:1:2"))).toBeGreaterThanOrEqual(30);
});
