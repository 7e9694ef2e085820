import { Webhook } from "standardwebhooks";
import { describe, expect, test } from "vitest";
import { L2 } from "../support/client.js";
import { l2Body, l2Document, l2Service } from "../support/intents.js";
import { startReceiver, subscribe } from "../support/receiver.js";
import { times, until } from "../support/repeat.js";
import { createServices, eventsOf } from "../support/requests.js";
import { useServer } from "../support/server.js";

// No sweep runs unless a test asks for one, so whatever arrives was woken by a commit or by the queue.
const server = useServer({ sweepMilliseconds: 0, variables: { WIREBOOK_RETRY_BASE_MS: "20" } });
const count = (length) => times(length, (index) => index + 1);

/** Answers with each in turn, and then with 204. */
function inTurn(...answers) {
  return () => answers.shift() ?? 204;
}

describe("an endpoint", () => {
  test("gets parallel commits in order, signed, with the bodies that polling gives", async () => {
    const tenant = await server.tenant();
    const endpoint = await subscribe(tenant);
    await Promise.all([
      ...count(20).map((index) => createServices(tenant, `single-${index}`)),
      tenant.load(l2Document(...count(40).map((index) => l2Service(`bulk-${index}`)))),
    ]);
    await endpoint.drained();

    const verified = endpoint.deliveries.map(({ text, headers }) => new Webhook(endpoint.secret).verify(text, headers));
    expect([...new Set(endpoint.sequences())]).toEqual(count(60));
    expect([...new Map(verified.map((event) => [event.data.sequence, event])).values()]).toEqual(
      await eventsOf(tenant),
    );
    const ids = new Set(endpoint.deliveries.map(({ headers }) => headers["webhook-id"]));
    expect(ids.size).toBe(60);
    expect([...ids].filter((id) => id.includes("."))).toEqual([]);
    expect(endpoint.secret).toMatch(/^whsec_[A-Za-z0-9+/]{43}=$/);
  });

  test("verifies a body with characters beyond ASCII", async () => {
    const tenant = await server.tenant();
    const endpoint = await subscribe(tenant);
    await tenant.ok("POST", L2, l2Body(l2Service("Zürich/東京 😀")));
    await endpoint.drained();
    const [{ text, headers }] = endpoint.deliveries;
    const { data } = new Webhook(endpoint.secret).verify(text, headers);
    expect(await tenant.ok("GET", data.path)).toEqual(data.intent);
  });

  test("hears nothing of earlier events, refused writes, dry runs, no-op writes or other tenants", async () => {
    const [tenant, other] = [await server.tenant(), await server.tenant()];
    await createServices(tenant, "earlier");
    const endpoint = await subscribe(tenant);
    await createServices(other, "theirs", "theirs-too");
    expect((await tenant.post(L2, l2Body(l2Service("bad", { "vpn-type": "none" })))).status).toBe(400);
    await tenant.ok("POST", `${L2}?dry-run=true`, l2Body(l2Service("dry")));
    await tenant.ok("PUT", `${L2}/vpn-service=earlier`, l2Body(l2Service("earlier")));
    await createServices(tenant, "later");
    expect((await endpoint.drained()).map(({ data }) => data.path)).toEqual([`${L2}/vpn-service=later`]);
  });

  test("has ids of its own, so that one receiver can serve two domains", async () => {
    const tenant = await server.tenant();
    const endpoint = await subscribe(tenant);
    await tenant.ok("POST", "/v1/webhooks", { url: endpoint.url });
    await createServices(tenant, "a");
    await endpoint.events(2);
    expect(new Set(endpoint.deliveries.map(({ headers }) => headers["webhook-id"])).size).toBe(2);
  });
});

describe("a failing endpoint", () => {
  test("gets the same message again after growing waits, and later events wait behind it", async () => {
    const tenant = await server.tenant();
    const endpoint = await subscribe(tenant, inTurn(500, 404, 429, 503, { status: 400, body: "No such VRF" }));
    await tenant.load(l2Document(l2Service("a"), l2Service("b")));
    await endpoint.drained();

    expect(endpoint.sequences()).toEqual([1, 1, 1, 1, 1, 1, 2]);
    expect(new Set(endpoint.deliveries.slice(0, 6).map(({ headers, text }) => headers["webhook-id"] + text)).size).toBe(
      1,
    );
    const attempts = (await endpoint.attempts()).reverse();
    expect(attempts.map(({ status }) => status)).toEqual([500, 404, 429, 503, 400, 204, 204]);
    expect(attempts[4]).toMatchObject({ sequence: 1, type: "l2vpn.created", delivered: false, reply: "No such VRF" });
    const times = attempts.map(({ timestamp }) => Date.parse(timestamp));
    for (const index of [0, 1, 2, 3, 4])
      expect(times[index + 1] - times[index]).toBeGreaterThanOrEqual(15 * 2 ** index);
    expect(await endpoint.read()).toMatchObject({ state: "active", failures: 0, "retry-at": null });
    expect(await tenant.list(`${endpoint.path}/attempts?limit=2`)).toHaveLength(7);
  });

  test("is left alone for Retry-After, whatever is written meanwhile, and is then woken by the queue", async () => {
    const tenant = await server.tenant();
    const endpoint = await subscribe(tenant, inTurn({ status: 429, headers: { "retry-after": "2" } }));
    await createServices(tenant, "a", "b", "c");
    await endpoint.drained();
    const [first, second] = endpoint.deliveries.map(({ headers }) => Number(headers["webhook-timestamp"]));
    expect(second - first).toBeGreaterThanOrEqual(2);
    expect(endpoint.sequences()).toEqual([1, 1, 2, 3]);
  });

  test("may give Retry-After as a date", async () => {
    const tenant = await server.tenant();
    const date = new Date(Date.now() + 3_600_000).toUTCString();
    const endpoint = await subscribe(tenant, inTurn({ status: 503, headers: { "retry-after": date } }));
    await createServices(tenant, "a");
    const retryAt = await until(async () => (await endpoint.read())["retry-at"]);
    expect(Date.parse(retryAt) - Date.parse(date)).toSatisfy((late) => late >= 0 && late < 60_000);
  });

  test("is disabled at once by 410, keeps its place, and goes on when resumed", async () => {
    const tenant = await server.tenant();
    const endpoint = await subscribe(tenant, inTurn(204, 410));
    await createServices(tenant, "a", "b");
    await until(async () => (await endpoint.read()).state === "disabled");
    await createServices(tenant, "c");
    await server.sweep();
    expect(await endpoint.read()).toMatchObject({ cursor: 1, backlog: 2, failures: 1, "retry-at": null });
    await endpoint.steer("resume");
    await endpoint.drained();
    expect(endpoint.sequences()).toEqual([1, 2, 2, 3]);
  });

  test("is not followed to where it redirects", async () => {
    const tenant = await server.tenant();
    const elsewhere = await startReceiver();
    const headers = { location: elsewhere.url };
    const endpoint = await subscribe(tenant, inTurn({ status: 307, headers }, { status: 308, headers }));
    await createServices(tenant, "a");
    await endpoint.drained();
    expect((await endpoint.attempts()).at(-1)).toMatchObject({ status: 307, error: "Redirects are not followed." });
    expect([endpoint.sequences(), elsewhere.deliveries]).toEqual([[1, 1, 1], []]);
  });
});

test("ten endpoints that hang delay neither writes nor the endpoints behind them in the queue", async () => {
  const tenant = await server.tenant();
  const hanging = [];
  for (const _ of count(10)) hanging.push(await subscribe(tenant, () => "hang"));
  const [healthy, flaky] = [
    await subscribe(tenant),
    await subscribe(tenant, inTurn({ status: 503, headers: { "retry-after": "2" } })),
  ];
  // One commit serves four endpoints itself, and leaves the others to the queue.
  await createServices(tenant, "a");
  await Promise.all([healthy.drained(), flaky.drained()]);

  await createServices(tenant, "b");
  await healthy.events(2);

  // Each of the ten is still within its first attempt, so nothing has waited for one to end.
  for (const endpoint of hanging) {
    await endpoint.events(1);
    expect([endpoint.sequences(), await endpoint.attempts()]).toEqual([[1], []]);
    await tenant.ok("DELETE", endpoint.path);
  }
});

test("an attempt that outlasts the lease is not made twice", async () => {
  const tenant = await server.tenant();
  const endpoint = await subscribe(tenant, () => new Promise((resolve) => setTimeout(resolve, 7000, 204)));
  await createServices(tenant, "a");
  await until(async () => {
    await server.sweep();
    return (await endpoint.read()).backlog === 0;
  });
  expect(endpoint.sequences()).toEqual([1]);
});

test("the sweep delivers what a lost queue message left", async () => {
  const tenant = await server.tenant();
  const endpoint = await subscribe(tenant, inTurn({ status: 503, headers: { "retry-after": "2" } }));
  const { queue: lost } = await server.faults({ queue: 1 });
  await createServices(tenant, "a");
  await until(async () => (await server.admin.ok("GET", "/__faults")).queue > lost);
  await server.faults({});
  await until(async () => {
    await server.sweep();
    return endpoint.deliveries.length === 2;
  });
  expect(endpoint.deliveries.map(({ event }) => event.data.sequence)).toEqual([1, 1]);
});

test("when D1 fails around delivery, every event still arrives, and first in order", async () => {
  const tenant = await server.tenant();
  const endpoint = await subscribe(tenant);
  await endpoint.steer("pause");
  await tenant.load(l2Document(...count(60).map((index) => l2Service(`s${index}`))));
  await server.faults({ before: 0.08, after: 0.08, seed: 2 });
  await until(async () => (await tenant.post(`${endpoint.path}/resume`)).status === 200);
  await until(async () => {
    await server.sweep();
    return endpoint.sequences().includes(60);
  }, 110_000);
  const { before, after } = await server.faults({});
  expect([...new Set(endpoint.sequences())]).toEqual(count(60));
  expect(before + after).toBeGreaterThan(3);
});
