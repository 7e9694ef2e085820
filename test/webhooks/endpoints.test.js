import { once } from "node:events";
import { createServer } from "node:http";
import { Webhook } from "standardwebhooks";
import { describe, expect, onTestFinished, test } from "vitest";
import { L2, L3 } from "../support/client.js";
import { l2Document, l2Service, l3Body, l3Service } from "../support/intents.js";
import { startReceiver, subscribe } from "../support/receiver.js";
import { until } from "../support/repeat.js";
import { createServices } from "../support/requests.js";
import { useServer } from "../support/server.js";

const server = useServer({ sweepMilliseconds: 0, variables: { WIREBOOK_RETRY_BASE_MS: "20" } });
const LATER = { status: 503, headers: { "retry-after": "3600" } };
const backingOff = (endpoint) => until(async () => (await endpoint.read())["retry-at"]);

describe("pause", () => {
  test("holds events back until resume", async () => {
    const tenant = await server.tenant();
    const [endpoint, witness] = [await subscribe(tenant), await subscribe(tenant)];
    expect(await endpoint.steer("pause")).toMatchObject({ state: "paused" });
    await createServices(tenant, "a", "b");
    await server.sweep();
    await witness.drained();
    expect([endpoint.sequences(), (await endpoint.read()).backlog]).toEqual([[], 2]);
    await endpoint.steer("resume");
    await endpoint.drained();
    expect(endpoint.sequences()).toEqual([1, 2]);
  });

  test("lets an attempt that is under way count, and stops before the next", async () => {
    const tenant = await server.tenant();
    const answer = Promise.withResolvers();
    const endpoint = await subscribe(tenant, () => answer.promise);
    await tenant.load(l2Document(l2Service("a"), l2Service("b")));
    await endpoint.events(1);
    await endpoint.steer("pause");
    answer.resolve(204);
    await until(async () => (await endpoint.attempts()).length === 1);
    expect(await endpoint.read()).toMatchObject({ state: "paused", cursor: 1 });
    await endpoint.steer("resume");
    await endpoint.drained();
    expect(endpoint.sequences()).toEqual([1, 2]);
  });
});

describe("skip", () => {
  test("passes over the one event in line, not counting those that the filter leaves out", async () => {
    const tenant = await server.tenant();
    const endpoint = await subscribe(tenant, ({ event }) => (event.data.sequence === 2 ? LATER : 204), {
      events: ["l2vpn.*"],
    });
    await endpoint.steer("pause");
    await tenant.ok("POST", L3, l3Body(l3Service("other")));
    await createServices(tenant, "poison", "fine");
    expect((await tenant.post(`${endpoint.path}/skip`, { sequence: 3 })).status).toBe(409);
    await endpoint.steer("resume");
    await backingOff(endpoint);
    await endpoint.steer("skip", { sequence: 2 });
    await endpoint.drained();
    expect(endpoint.sequences()).toEqual([2, 3]);
    expect((await tenant.post(`${endpoint.path}/skip`)).status).toBe(409);
  });

  test("does not wait for an attempt that hangs", async () => {
    const tenant = await server.tenant();
    const endpoint = await subscribe(tenant, ({ event }) => (event.data.sequence === 1 ? "hang" : 204));
    await createServices(tenant, "poison", "fine");
    await endpoint.events(1);
    await endpoint.steer("skip");
    await endpoint.drained();
    expect((await endpoint.attempts()).map(({ sequence }) => sequence)).toEqual([2]);
  });

  test("passes over one event only, even if D1 loses its answers", async () => {
    const tenant = await server.tenant();
    const endpoint = await subscribe(tenant);
    await endpoint.steer("pause");
    await createServices(tenant, ..."abcdefgh");
    await server.faults({ after: 1 });
    await tenant.post(`${endpoint.path}/skip`);
    await server.faults({});
    expect((await endpoint.read()).cursor).toBe(1);
  });
});

describe("replay", () => {
  test("sends the same messages again, as they were at the time", async () => {
    const tenant = await server.tenant();
    const endpoint = await subscribe(tenant);
    await createServices(tenant, "a", "b");
    await tenant.ok("DELETE", `${L2}/vpn-service=b`);
    await endpoint.drained();
    await endpoint.steer("replay", { from: 2 });
    await endpoint.drained();
    const messages = endpoint.deliveries.map(({ headers, text }) => [headers["webhook-id"], text]);
    expect(messages.slice(3)).toEqual(messages.slice(1, 3));
    expect((await tenant.post(`${endpoint.path}/replay`, { from: 5 })).status).toBe(400);
  });

  test("is not undone by an attempt that succeeds after it", async () => {
    const tenant = await server.tenant();
    const answer = Promise.withResolvers();
    const endpoint = await subscribe(tenant, ({ event }) => (event.data.sequence === 2 ? answer.promise : 204));
    await createServices(tenant, "a", "b");
    await endpoint.events(2);
    await endpoint.steer("pause");
    await endpoint.steer("replay", { from: 1 });
    answer.resolve(204);
    await until(async () => (await endpoint.attempts()).length === 2);
    expect((await endpoint.read()).cursor).toBe(0);
  });
});

test("a test event is signed, goes out while paused, and takes no place in the order", async () => {
  const tenant = await server.tenant();
  const endpoint = await subscribe(tenant);
  await endpoint.steer("pause");
  expect(await endpoint.steer("test")).toMatchObject({ delivered: true, status: 204, sequence: null });
  const [{ text, headers }] = endpoint.deliveries;
  expect(new Webhook(endpoint.secret).verify(text, headers).type).toBe("webhook.test");
  endpoint.answer = () => 410;
  expect(await endpoint.steer("test")).toMatchObject({ delivered: false, status: 410 });
  expect(await endpoint.read()).toMatchObject({ state: "paused", cursor: 0, failures: 0 });
});

test("both secrets verify during a rotation's overlap, and only the new one after it", async () => {
  const tenant = await server.tenant();
  const endpoint = await subscribe(tenant);
  async function verifying(name, secrets) {
    await createServices(tenant, name);
    await endpoint.drained();
    const { text, headers } = endpoint.deliveries.at(-1);
    return secrets.filter((secret) => {
      try {
        return new Webhook(secret).verify(text, headers);
      } catch {
        return false;
      }
    });
  }
  const first = endpoint.secret;
  const { secret: second } = await endpoint.steer("rotate");
  expect(await verifying("a", [first, second])).toEqual([first, second]);
  expect(endpoint.deliveries[0].headers["webhook-signature"]).toMatch(/^v1,\S+ v1,\S+$/);
  const { secret: third } = await endpoint.steer("rotate", { overlap: 0 });
  expect(await verifying("b", [first, second, third])).toEqual([third]);
  expect((await tenant.get("/v1/webhooks")).text).not.toContain("whsec_");
});

test("a new URL ends the back-off, and a filter can be changed or removed", async () => {
  const tenant = await server.tenant();
  const endpoint = await subscribe(tenant, () => LATER, { events: ["l2vpn.created"] });
  const moved = await startReceiver();
  await createServices(tenant, "a");
  await backingOff(endpoint);
  expect(await tenant.ok("PATCH", endpoint.path, { url: moved.url, events: null })).not.toHaveProperty("events");
  await tenant.ok("DELETE", `${L2}/vpn-service=a`);
  expect((await moved.events(2)).map(({ type }) => type)).toEqual(["l2vpn.created", "l2vpn.deleted"]);
  expect((await tenant.delete(endpoint.path)).status).toBe(204);
  expect((await tenant.get(`${endpoint.path}/attempts`)).status).toBe(404);
});

test.each([500, 200])("of a reply of %i that never ends, no more than the start is read", async (status) => {
  const endless = createServer((_, response) => response.writeHead(status).write("x".repeat(100_000)));
  await once(endless.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void endless.close().closeAllConnections());
  const tenant = await server.tenant();
  const { id } = await tenant.ok("POST", "/v1/webhooks", { url: `http://127.0.0.1:${endless.address().port}/` });
  const attempt = await tenant.ok("POST", `/v1/webhooks/${id}/test`);
  expect(attempt).toMatchObject({ status, delivered: status === 200, reply: status === 200 ? null : "x".repeat(512) });
});

test.each([
  [{ url: "controller" }, /^url: Expected a URL/],
  [{ events: ["l2vpn.made"] }, /^events\[0\]: Expected KIND.ACTION/],
  [{ elements: [] }, /^elements: /],
  [{ element: ["pe1"] }, /Did you mean "elements"/],
  [{ after: 7 }, /no event 7 yet/],
])("an endpoint with %j is refused", async (fields, message) => {
  const [tenant, { url }] = [await server.tenant(), await startReceiver()];
  const { status, errors } = await tenant.post("/v1/webhooks", { url, ...fields });
  expect([status, errors[0].message]).toEqual([400, expect.stringMatching(message)]);
  expect(await tenant.list("/v1/webhooks")).toEqual([]);
});
