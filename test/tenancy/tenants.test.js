import { describe, expect, test, vi } from "vitest";
import { clientOf, L2, L3 } from "../support/client.js";
import { dump, runSql, tablesWith } from "../support/database.js";
import { l2Body, l2Service, l3Body, l3Node, l3Rates, l3Service } from "../support/intents.js";
import { keyedService } from "../support/keys.js";
import { startReceiver } from "../support/receiver.js";
import { times } from "../support/repeat.js";
import { ADMIN_TOKEN, example, useServer } from "../support/server.js";

const server = useServer({ sweepMilliseconds: 0 });
const basic = (text) => `Basic ${Buffer.from(text).toString("base64")}`;
const statusWith = async (authorization, path = "/restconf") =>
  (await clientOf(server).get(path, { authorization })).status;

describe("credentials", () => {
  test("are Bearer, or Basic with any user name", async () => {
    const { token } = await server.tenant();
    for (const header of [
      `Bearer ${token}`,
      `bearer  ${token}`,
      ...["", "anyone", "José"].map((name) => basic(`${name}:${token}`)),
    ])
      expect(await statusWith(header), header).toBe(200);
    expect(await statusWith(basic(`root:${ADMIN_TOKEN}`), "/v1/tenants")).toBe(200);
  });

  test("in any other form get 401", async () => {
    const { token } = await server.tenant();
    const others = [
      token,
      "Bearer",
      `Bearer ${token}0`,
      `Bearer ${token.toUpperCase()}`,
      `Token ${token}`,
      "Basic !!!",
    ];
    for (const header of [...others, basic(token), basic(`${token}:`), `Bearer ${token.replace("wb_0", "wb_7")}`])
      expect(await statusWith(header), header).toBe(401);
  });

  test("are asked for in each API's own format", async () => {
    const [restconf, api] = await Promise.all(
      ["/restconf/data", "/v1/pools"].map((path) => clientOf(server).get(path)),
    );
    expect(restconf.headers.get("www-authenticate")).toBe('Basic realm="wirebook", Bearer realm="wirebook"');
    expect(restconf.errors[0]["error-tag"]).toBe("access-denied");
    expect([api.headers.get("content-type"), api.body.status]).toEqual(["application/problem+json", 401]);
  });
});

describe("a token", () => {
  test("is shown once, listed without its value, and revoked at once", async () => {
    const tenant = await server.tenant();
    const { id, token } = await tenant.ok("POST", "/v1/tokens", { name: "ci", role: "writer" });
    const listed = await tenant.list("/v1/tokens?limit=1");
    expect(listed.map(({ name, role }) => `${name} ${role}`)).toEqual(["owner owner", "ci writer"]);
    expect(JSON.stringify(listed)).not.toContain(token);
    expect((await clientOf(server, token).ok("GET", "/v1/tenant")).role).toBe("writer");
    await tenant.ok("DELETE", `/v1/tokens/${id}`);
    expect(await statusWith(`Bearer ${token}`)).toBe(401);
    expect((await tenant.delete(`/v1/tokens/${id}`)).status).toBe(404);
  });

  test("expires, and its expiry can be moved or cleared", async () => {
    const tenant = await server.tenant();
    const { id, token } = await tenant.ok("POST", "/v1/tokens", { name: "brief", role: "reader", ttl: 1 });
    await vi.waitUntil(async () => (await statusWith(`Bearer ${token}`)) === 401, { timeout: 20_000, interval: 200 });
    for (const [end, status] of [
      [null, 200],
      ["1970-01-01T00:00:00Z", 401],
      ["2999-01-01T01:00:00+01:00", 200],
    ]) {
      await tenant.ok("PATCH", `/v1/tokens/${id}`, { "expires-at": end });
      expect(await statusWith(`Bearer ${token}`)).toBe(status);
    }
    expect((await tenant.list("/v1/tokens")).at(-1)["expires-at"]).toBe("2999-01-01T00:00:00.000Z");
  });

  test.each([
    [{ name: "a", role: "admin" }, "role"],
    [{ role: "reader" }, "name"],
    [{ name: "a", role: "reader", ttl: 5, "expires-at": "2999-01-01T00:00:00Z" }, "ttl"],
    [{ name: "a", role: "reader", "expires-at": "tomorrow" }, "expires-at"],
  ])("is not made from %j", async (order, place) => {
    const { status, body } = await (await server.tenant()).post("/v1/tokens", order);
    expect([status, body.detail]).toEqual([400, expect.stringContaining(place)]);
  });
});

describe("a tenant", () => {
  test.each([
    { name: "a" },
    { name: "a", asn: 0 },
    { name: "a", asn: 2 ** 32 },
    { name: "", asn: 1 },
    { name: "a", asn: 1, shard: 1 },
  ])("is not made from %j", async (order) => expect((await server.admin.post("/v1/tenants", order)).status).toBe(400));

  test("is made once under one Idempotency-Key", async () => {
    const create = () => server.admin.ok("POST", "/v1/tenants", { name: "once", asn: 1 }, { "idempotency-key": "k" });
    expect(await create()).toEqual(await create());
    expect((await server.admin.list("/v1/tenants?limit=3")).filter(({ name }) => name === "once")).toHaveLength(1);
  });

  test("is changed by the admin, and cannot raise its own quotas", async () => {
    const tenant = await server.tenant();
    const change = (body) => server.admin.ok("PATCH", `/v1/tenants/${tenant.id}`, body);
    const { quotas } = await tenant.ok("GET", "/v1/tenant");
    const name = `O'Neill "Networks" <b>`;
    await Promise.all([change({ name }), change({ quotas: { pools: 7 } }), change({ quotas: { tokens: 8 } })]);
    expect(await change({})).toMatchObject({ name, quotas: { ...quotas, pools: 7, tokens: 8 } });
    expect((await change({ quotas: { pools: null } })).quotas).toEqual({ ...quotas, tokens: 8 });
    expect((await tenant.patch("/v1/tenant", { quotas: { tokens: 99 } })).status).toBe(400);
  });

  test("that is suspended is refused and sent nothing, and goes on where it was", async () => {
    const [tenant, receiver] = [await server.tenant(), await startReceiver()];
    const hook = await tenant.ok("POST", "/v1/webhooks", { url: receiver.url });
    await tenant.ok("POST", `/v1/webhooks/${hook.id}/pause`);
    await tenant.ok("POST", L2, l2Body(l2Service("gold")));
    await server.admin.ok("PATCH", `/v1/tenants/${tenant.id}`, { suspended: true });
    await runSql(server, "UPDATE webhooks SET state = 'active' WHERE id = ?", hook.id);
    await server.sweep();
    expect([(await tenant.get(L2)).status, (await tenant.get("/v1/pools")).status]).toEqual([403, 403]);
    expect(receiver.deliveries).toEqual([]);

    await server.admin.ok("PATCH", `/v1/tenants/${tenant.id}`, { suspended: false });
    await server.sweep();
    expect((await receiver.events(1))[0].type).toBe("l2vpn.created");
  });

  test("is deleted from every table, and its neighbour stays as it was", async () => {
    const [tenant, neighbour] = [await server.tenant(), await server.tenant()];
    for (const each of [tenant, neighbour]) {
      const hook = await each.ok("POST", "/v1/webhooks", { url: (await startReceiver()).url, events: ["*.status"] });
      await each.ok("POST", `/v1/webhooks/${hook.id}/test`);
      await each.load(example("mpls-evpn"));
      await each.ok("DELETE", "/ietf-l2vpn-ntw:l2vpn-ntw/vpn-services/vpn-service=dc-stretch");
      await each.load(example("mpls-evpn"));
      await each.ok("POST", L3, l3Body(keyedService("old", "a key")), { "idempotency-key": "k" });
      await each.ok("DELETE", `${L3}/vpn-service=old`);
      await each.ok("POST", "/v1/pools/default-rd/allocations", { holder: "a" });
      await each.ok("PUT", "/v1/inventory/pe9", { ports: [{ name: "ge1" }] });
      const accesses = [{ id: "a", "interface-id": "ge1", ...l3Rates(1e6) }];
      await each.ok("POST", L3, l3Body(l3Service("rated", { nodes: [l3Node("pe", "pe9", { accesses })] })));
      await each.ok("PATCH", "/v1/tenant", { teardown: "reported" });
      const leaving = l3Service("leaving", { profile: { rd: "0:1:1" }, nodes: [l3Node("pe", "pe9")] });
      await each.ok("POST", L3, l3Body(leaving));
      await each.ok("DELETE", `${L3}/vpn-service=leaving`);
    }
    const [tables, kept] = [await dump(server), await neighbour.ok("GET", "")];
    // A table that is added must be filled above, and so shown to be emptied.
    expect(tablesWith(tables, tenant.id)).toEqual(
      Object.keys(tables).filter((name) => !["guard", "sealing", "d1_migrations"].includes(name)),
    );

    await server.admin.ok("DELETE", `/v1/tenants/${tenant.id}`);
    expect(tablesWith(await dump(server), tenant.id)).toEqual([]);
    expect((await tenant.get("")).status).toBe(401);
    expect((await server.admin.get(`/v1/tenants/${tenant.id}`)).status).toBe(404);
    expect(await neighbour.ok("GET", "")).toEqual(kept);
  });

  test("leaves nothing behind from the writes that race its deletion", async () => {
    const tenant = await server.tenant();
    const writes = times(8, (index) => [
      tenant.post("/v1/tokens", { name: "late", role: "owner" }),
      tenant.post("/v1/pools/default-rd/allocations", { holder: `h${index}` }),
      tenant.put(`/v1/inventory/pe${index}`, { ports: [{ name: "ge1" }] }),
      tenant.post("/v1/pools", { name: `p${index}`, kind: "vni", ranges: [{ from: 1, to: 9 }] }),
    ]);
    await server.admin.ok("DELETE", `/v1/tenants/${tenant.id}`);
    await Promise.all(writes.flat());
    expect(tablesWith(await dump(server), tenant.id)).toEqual([]);
  });

  test("that is too large to delete in one request is gone at once, and swept up later", async () => {
    const tenant = await server.tenant();
    await runSql(
      server,
      `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100100)
       INSERT INTO run_ends (tenant, space, position) SELECT ?, 'rd', i FROM n`,
      tenant.id,
    );
    await server.admin.ok("DELETE", `/v1/tenants/${tenant.id}`);
    expect((await tenant.get("")).status).toBe(401);
    expect((await server.admin.list("/v1/tenants")).map(({ id }) => id)).not.toContain(tenant.id);
    expect(tablesWith(await dump(server), tenant.id)).toContain("tenants");
    await server.sweep();
    expect(tablesWith(await dump(server), tenant.id)).toEqual([]);
  });
});

test("each request has an id, and one log line that names its caller", async () => {
  const tenant = await server.tenant();
  const { id, token } = await tenant.ok("POST", "/v1/tokens", { name: "a", role: "reader" });
  const linesOf = ({ headers }) =>
    vi.waitUntil(() => {
      const lines = server.logs.filter((line) => line.includes(headers.get("x-request-id")));
      return lines.length > 0 && lines.map((line) => JSON.parse(line));
    }, 20_000);
  const reader = clientOf(server, token);
  expect(await linesOf(await reader.get("/v1/intents?q=hidden"))).toMatchObject([
    { level: "info", method: "GET", path: "/v1/intents", status: 200, tenant: tenant.id, token: id, trips: 2 },
  ]);
  expect(await linesOf(await reader.get("/v1/tokens"))).toMatchObject([{ status: 403, tenant: tenant.id, token: id }]);
  expect(await linesOf(await server.admin.get("/v1/tenants"))).toMatchObject([{ status: 200, token: "admin" }]);
  expect(await linesOf(await clientOf(server).get("/nowhere"))).toMatchObject([{ status: 404 }]);
});
