// What an Idempotency-Key promises when a request is interrupted, and when its answer is large.
import { describe, expect, test, vi } from "vitest";
import { L2 } from "../support/client.js";
import { l2Body, l2Service } from "../support/intents.js";
import { startReceiver } from "../support/receiver.js";
import { useServer, VARIABLES } from "../support/server.js";

// Without the sweep, only a request itself can wake delivery.
const server = useServer({ shards: 2, sweepMilliseconds: 0 });
const keyed = (key, interruption) => ({
  "idempotency-key": key,
  ...(interruption && { "test-interruption": interruption }),
});
const query = async (sql, ...params) =>
  (
    await (
      await server.miniflare.getD1Database("DB")
    )
      .prepare(sql)
      .bind(...params)
      .all()
  ).results;
const age = (tenant, milliseconds) =>
  query("UPDATE idempotency SET startedAt = startedAt - ? WHERE tenant = ?", milliseconds, tenant);
const DAY = 24 * 3_600_000;

test("a write whose client disconnects finishes, saves its answer and wakes delivery", async () => {
  const [tenant, receiver] = [await server.tenant(), await startReceiver()];
  await tenant.ok("POST", "/v1/webhooks", { url: receiver.url });
  const moments = ["INSERT INTO idempotency", "INSERT INTO events"];
  for (const [index, moment] of moments.entries()) {
    const body = l2Body(l2Service(`s${index}`));
    expect((await tenant.post(L2, body, keyed(moment, `disconnect ${moment}`))).status).toBe(499);
    await vi.waitUntil(() => receiver.deliveries.length > index, 20_000);
    const repeat = await tenant.post(L2, body, keyed(moment));
    expect([repeat.status, repeat.headers.get("idempotent-replayed")]).toEqual([201, "true"]);
  }
  expect(await tenant.list("/v1/events")).toHaveLength(moments.length);
});

test("the admin's key stops a second tenant or token on any shard, after a crash or a lost reply", async () => {
  const owner = await server.tenant({ shard: 1 });
  const cases = ["crash", "outage"].flatMap((kind) =>
    [
      ["/v1/tenants", { name: `${kind} 0`, asn: 1, shard: 0 }],
      ["/v1/tenants", { name: `${kind} 1`, asn: 1, shard: 1 }],
      [`/v1/tenants/${owner.id}/tokens`, { name: kind, role: "reader" }],
    ].map(
      ([path, body]) =>
        (interrupts) =>
          server.admin.post(path, body, keyed(body.name, interrupts && `${kind} INTO tokens`)),
    ),
  );
  for (const send of cases) expect([499, 503]).toContain((await send(true)).status);
  await age("admin", 120_000);
  for (const { status, text } of await Promise.all(cases.map((send) => send())))
    expect([status, text]).toEqual([409, expect.stringContaining("has been carried out")]);
  const names = async (client, path) => (await client.list(path)).map(({ name }) => name).sort();
  expect((await names(server.admin, "/v1/tenants")).filter((name) => name !== "test")).toEqual([
    "crash 0",
    "crash 1",
    "outage 0",
    "outage 1",
  ]);
  expect(await names(owner, "/v1/tokens")).toEqual(["crash", "outage", "owner"]);
});

test("the admin's key is free again after a refusal, or a crash before the write", async () => {
  const create = (shard, interruption) =>
    server.admin.post("/v1/tenants", { name: "test", asn: 1, shard }, keyed("free", interruption));
  expect((await create(7)).status).toBe(400);
  expect((await create(1, "crash INSERT INTO idempotency")).status).toBe(499);
  await age("admin", 120_000);
  const first = await create(1);
  expect([first.status, (await create(1)).text]).toEqual([201, first.text]);
});

describe("large answers", () => {
  const allocations = (letter, count) =>
    Array.from({ length: 1000 }, (_, index) => ({
      pool: "default-rd",
      holder: `${index}-${letter.repeat(count)}`,
      scope: "y".repeat(64),
    }));
  const reserve = (tenant, key, letter = "x", count = 190, interruption = undefined) =>
    tenant.post("/v1/allocations", { allocations: allocations(letter, count) }, keyed(key, interruption));
  const usage = async ({ id }) =>
    (
      await query(
        "SELECT answerBytes AS counted, (SELECT total(size) FROM idempotency WHERE tenant = id) AS held, (SELECT total(length(answer)) FROM idempotency WHERE tenant = id) AS sealed FROM tenants WHERE id = ?",
        id,
      )
    )[0];

  test("are replayed whole, also under a new encryption key", async () => {
    const tenant = await server.tenant({ shard: 0 });
    const first = await reserve(tenant, "large", "語", 190, "outage DO UPDATE SET size");
    expect([first.status < 300, first.text.length > 400_000]).toEqual([true, true]);
    const { counted, held } = await usage(tenant);
    expect(counted).toBe(held);

    const NEW = "another-key-of-at-least-32-characters";
    await server.restart({ WIREBOOK_ENCRYPTION_KEYS: `${NEW},${VARIABLES.WIREBOOK_ENCRYPTION_KEYS}` });
    for (let cursor = ""; cursor !== null; )
      cursor = (await server.admin.ok("POST", `/v1/reseal?cursor=${cursor}`)).next;
    await server.restart({ WIREBOOK_ENCRYPTION_KEYS: NEW });
    const repeat = await reserve(tenant, "large", "語");
    expect([repeat.status, repeat.headers.get("idempotent-replayed"), repeat.text === first.text]).toEqual([
      first.status,
      "true",
      true,
    ]);
  });

  test("stop a small tenant's new keys before anything is done, until they are forgotten", async () => {
    const tenant = await server.tenant({ shard: 0, quotas: { bytes: 1000 } });
    const answers = [];
    for (let index = 0; index < 6; index++) answers.push(await reserve(tenant, `k${index}`));
    expect([answers[0].status < 300, answers[5].status]).toEqual([true, 409]);
    expect((await usage(tenant)).sealed).toBeLessThan(3_000_000);
    const order = { name: "new", role: "reader" };
    expect((await tenant.post("/v1/tokens", order, keyed("new"))).text).toContain("nothing was done");
    expect(await tenant.list("/v1/tokens")).toHaveLength(1);
    expect((await reserve(tenant, "k0")).text === answers[0].text).toBe(true);
    expect((await tenant.post("/v1/tokens", order)).status).toBe(201);

    await age(tenant.id, DAY + 1000);
    await server.sweep();
    expect(await usage(tenant)).toEqual({ counted: 0, held: 0, sealed: 0 });
    const first = await tenant.ok("POST", "/v1/tokens", order, keyed("new"));
    await age(tenant.id, DAY + 1000);
    expect((await tenant.ok("POST", "/v1/tokens", order, keyed("new"))).id).not.toBe(first.id);
    const { counted, held } = await usage(tenant);
    expect(counted).toBe(held);
  });

  test("beyond what one call to D1 carries are saved in parts, and no letter is cut in two", async () => {
    const tenant = await server.tenant({ shard: 0 });
    const order = { text: "語語語語😀語", times: 1_500_000 };
    const send = () => tenant.post("/__answer", order, keyed("huge"));
    const [first, repeat] = [await send(), await send()];
    expect(first.text === order.text.repeat(order.times)).toBe(true);
    expect([repeat.headers.get("idempotent-replayed"), repeat.text === first.text]).toEqual(["true", true]);
    expect((await usage(tenant)).sealed).toBeGreaterThan(32 * 2 ** 20);
    await server.admin.ok("DELETE", `/v1/tenants/${tenant.id}`);
  });
});
