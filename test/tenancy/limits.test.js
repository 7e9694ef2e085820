// Quotas and the rate limit.
import { describe, expect, test, vi } from "vitest";
import { statusesOf } from "../support/answers.js";
import { L2 } from "../support/client.js";
import { AUTO, l2Body, l2Document, l2Service } from "../support/intents.js";
import { startReceiver } from "../support/receiver.js";
import { times } from "../support/repeat.js";
import { usageOf } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer();
const described = (id, length) => l2Service(id, { "vpn-description": "x".repeat(length) });
const byId = (path) => (answer) => `${path}/${answer.body.id}`;
const byLocation = ({ headers }) => new URL(headers.get("location"), server.url).pathname;

// Each quota leaves room for three more. A new tenant has five pools and a token.
test.each([
  ["intents", 3, (id) => [L2, l2Body(l2Service(id, { profile: { "rd-auto": AUTO } }))], byLocation],
  ["bytes", 35_000, (id) => [L2, l2Body(described(id, 10_000))], byLocation],
  [
    "pools",
    8,
    (name) => ["/v1/pools", { name, kind: "vni", ranges: [{ from: 1, to: 9 }] }],
    ({ body }) => `/v1/pools/${body.name}`,
  ],
  ["reservations", 3, (holder) => ["/v1/pools/default-rd/allocations", { holder }], byId("/v1/allocations")],
  ["webhooks", 3, (_, url) => ["/v1/webhooks", { url }], byId("/v1/webhooks")],
  ["tokens", 4, (name) => ["/v1/tokens", { name, role: "reader" }], byId("/v1/tokens")],
])("the quota of %s holds under parallel requests, and a delete makes room", async (name, quota, order, pathOf) => {
  const [tenant, { url }] = [await server.tenant({ quotas: { [name]: quota } }), await startReceiver()];
  const create = (id) => tenant.post(...order(id, url));
  const answers = await Promise.all(times(12, (index) => create(`n${index}`)));
  expect(statusesOf(answers)).toEqual([...times(3, () => 201), ...times(9, () => 409)]);
  for (const { text } of answers.filter(({ status }) => status === 409)) {
    expect(text).toContain("resource-denied");
    expect(text).toContain(`quota of ${quota} ${name}`);
  }
  await tenant.ok("DELETE", pathOf(answers.find(({ status }) => status === 201)));
  expect([(await create("fits")).status, (await create("over")).status]).toEqual([201, 409]);
});

test("a write that would pass a quota is refused whole, and so is its dry run", async () => {
  const tenant = await server.tenant({ quotas: { intents: 2, reservations: 2 } });
  const three = l2Document(...["a", "b", "c"].map((id) => l2Service(id)));
  const allocations = ["a", "b", "c"].map((holder) => ({ pool: "default-rd", holder }));
  const answers = [
    await tenant.patch("?dry-run=true", three),
    await tenant.patch("", three),
    await tenant.post("/v1/allocations", { allocations }),
  ];
  expect(statusesOf(answers)).toEqual([409, 409, 409]);
  expect(await usageOf(tenant)).toMatchObject({ intents: 0, bytes: 0, reservations: 0, pes: 0 });
});

test("a tenant above a lowered quota can still shrink and delete", async () => {
  const tenant = await server.tenant();
  await tenant.load(l2Document(described("a", 5000), described("b", 5000)));
  await server.admin.ok("PATCH", `/v1/tenants/${tenant.id}`, { quotas: { intents: 1, bytes: 100 } });
  expect((await tenant.patch("", l2Document(described("a", 6000)))).status).toBe(409);
  await tenant.load(l2Document(described("a", 4000)));
  await tenant.ok("DELETE", L2);
  expect(await usageOf(tenant)).toMatchObject({ intents: 0, bytes: 0, reservations: 0, pes: 0 });
});

test("an owner who has lost the token gets another from the operator, though the quota of tokens is full", async () => {
  const tenant = await server.tenant({ quotas: { tokens: 1 } });
  const issue = (role) => server.admin.post(`/v1/tenants/${tenant.id}/tokens`, { name: "new", role });
  const answers = [
    await issue("reader"),
    await issue("owner"),
    await tenant.post("/v1/tokens", { name: "own", role: "owner" }),
  ];
  expect(answers.map(({ status }) => status)).toEqual([409, 201, 409]);
});

test("an expiry that is no time of RFC 3339 is answered with an example of one", async () => {
  const order = { name: "ci", role: "reader", "expires-at": "2030-01-02 03:04" };
  const { status, body } = await (await server.tenant()).post("/v1/tokens", order);
  expect([status, body.detail]).toEqual([400, expect.stringMatching(/^expires-at: .* such as \d{4}-.*Z\.$/)]);
});

describe("the rate limit", () => {
  test("answers 429 with Retry-After in both APIs, to that tenant alone, until the time has passed", async () => {
    const [tenant, other] = [
      await server.tenant({ quotas: { "requests-per-second": 1, burst: 3 } }),
      await server.tenant(),
    ];
    const started = Date.now();
    const answers = await Promise.all(times(60, (index) => tenant.get(index % 2 ? "/restconf" : "/v1/tenant")));
    const refused = answers.filter(({ status }) => status !== 200);
    expect(60 - refused.length).toBeGreaterThanOrEqual(3);
    expect(60 - refused.length).toBeLessThanOrEqual(3 + Math.ceil((Date.now() - started) / 1000));
    expect(
      new Set(
        refused.map(({ status, headers }) => `${status} ${headers.get("retry-after")} ${headers.get("content-type")}`),
      ),
    ).toEqual(new Set(["429 1 application/problem+json", "429 1 application/yang-data+json"]));
    expect((await other.get("/v1/tenant")).status).toBe(200);
    await vi.waitUntil(async () => (await tenant.get("/v1/tenant")).status === 200, { timeout: 20_000, interval: 250 });
  });

  test("by default lets a burst of hundreds through, in a tenant with room for 100,000 services", async () => {
    const tenant = await server.tenant();
    const answers = await Promise.all(times(300, () => tenant.get("/v1/tenant")));
    expect(new Set(statusesOf(answers))).toEqual(new Set([200]));
    expect(answers[0].body.quotas.intents).toBeGreaterThan(100_000);
    expect(answers[0].body.quotas.bytes).toBeGreaterThan(100_000 * 10_000);
  });
});
